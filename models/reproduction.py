"""Printed figures beside ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import pandas as pd

from .record import RunRecord, records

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
    def difference(self) -> float | None:
        """Ours less the printed one."""
        if self.computed is None or self.published is None:
            return None
        return self.computed - self.published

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


OUTCOMES = ("agrees", "agrees_fitted", "differs", "not_reproducible")


def outcome(figure: Figure) -> str:
    """The status, with agreements that were fitted set apart."""
    return "agrees_fitted" if figure.status == "agrees" and figure.fitted else figure.status


def tally(figures: Sequence[Figure]) -> dict[str, int]:
    """Printed figures, not rows, by outcome."""
    return {name: sum(f.count for f in figures if outcome(f) == name) for name in OUTCOMES}


_COLUMNS = (
    "case", "table", "figure", "published", "computed", "status", "fitted",
    "difference", "tolerance", "unit", "reason", "count",
)  # fmt: skip


class ReproductionResult:
    """The papers' printed figures beside ours."""

    def __init__(self, ledgers: Mapping[str, Ledger], run: RunRecord) -> None:
        self._ledgers, self.run = ledgers, run
        rows = [
            [getattr(f, name) for name in _COLUMNS] for e in ledgers.values() for f in e.figures
        ]
        numbers = dict.fromkeys(("published", "computed", "difference", "tolerance"), float)
        self.figures = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(numbers | {"fitted": bool})
        self.summary = pd.DataFrame({"case": c, **tally(e.figures)} for c, e in ledgers.items())
        """Printed figures by case. `agrees` leaves out those under `agrees_fitted`."""
        points = [
            (curve.case, curve.title, series.name, source, curve.x_label, x, curve.y_label, y)
            for ledger in ledgers.values()
            for curve in ledger.curves
            for series in curve.series
            for source in ("computed", "published")
            for x, y in getattr(series, source)
        ]
        names = ["case", "chart", "series", "source", "x_label", "x", "y_label", "y"]
        self.curves = pd.DataFrame(points, columns=names)
        """The points of the report's charts."""

    def to_dict(self) -> dict[str, Any]:
        """What `reproduce --json` prints."""
        tables = {"figures": records(self.figures), "summary": records(self.summary)}
        return tables | self.run.messages()

    def __repr__(self) -> str:
        return f"Printed figures beside ours\n{self.summary.to_string(index=False)}"


def ledgers_of(result: ReproductionResult) -> Mapping[str, Ledger]:
    """For reports, which need more than the public tables."""
    return result._ledgers
