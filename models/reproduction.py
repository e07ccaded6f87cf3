"""Printed figures beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Status = Literal["agrees", "differs", "not_reproducible"]


@dataclass(frozen=True)
class Figure:
    case: str
    table: str
    """Where it is printed, such as `table 4.13` or `text`."""
    figure: str
    """What it is, with its direction, period and changes. Unique within the case and table."""
    published: float | None
    """None if the row stands for several figures."""
    computed: float | None
    """None if it cannot be reproduced."""
    tolerance: float = 0
    """Half a unit of the last printed digit, unless `reason` says why it is more."""
    unit: str = ""
    fitted: bool = False
    """Whether an input was fitted to this figure, so that agreement proves little."""
    reason: str = ""
    """Why it cannot be reproduced; or what is known of a difference."""
    count: int = 1
    """The printed figures that this row stands for."""

    @property
    def status(self) -> Status:
        if self.computed is None or self.published is None:
            return "not_reproducible"
        slack = self.tolerance * (1 + 1e-9) + 1e-12 * abs(self.published)
        return "agrees" if abs(self.computed - self.published) <= slack else "differs"


def precision(printed: str) -> float:
    """Half a unit of the last digit written: 0.005 for 0.68, and 5e-7 for 4.3e-5."""
    return float(Decimal(5).scaleb(int(Decimal(printed).as_tuple().exponent) - 1))


Points = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Series:
    name: str
    computed: Points
    published: Points


@dataclass(frozen=True)
class Curve:
    """A chart of our curves, with the printed points on them. It has at most four series."""

    case: str
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]


@dataclass(frozen=True)
class Ledger:
    """One case's share of the reproduction."""

    figures: Sequence[Figure]
    curves: Sequence[Curve] = ()
