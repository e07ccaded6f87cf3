"""What must hold for a network to count as working, and the chance that it does."""

from dataclasses import dataclass

from ...data.arrays import Floats


@dataclass(frozen=True)
class Need:
    """A working `source` reaches every target, which must work too, through working parts."""

    source: int
    targets: tuple[int, ...]
    any_target: bool = False
    """One working target is enough."""
    within: float | None = None
    """Minutes, inclusive, by the quickest working path to each target that counts."""
    links: tuple[int, ...] = ()
    """These very links must work as well, with the nodes at their ends."""


@dataclass(frozen=True)
class Effort:
    """The caps on one exact evaluation. An estimate takes a little longer."""

    seconds: float = 30
    megabytes: float = 1000
    seed: int = 0
    stage_seconds: float = 1.5
    """For each stage of an estimate: bounds, samples and importances."""


@dataclass(frozen=True, eq=False)
class Chance:
    reliability: float
    unreliability: float
    """Worked out directly, not as 1 − reliability."""
    bounds: tuple[float, float] | None = None
    """Proven bounds on a reliability that is only estimated. None if it is exact."""
    interval: tuple[float, float] | None = None
    """The estimate's 95% confidence interval."""
    link_importance: Floats | None = None
    """Birnbaum's: reliability with the link working, less that with it failed."""
    node_importance: Floats | None = None

    @property
    def exact(self) -> bool:
        return self.bounds is None


class TooHardError(Exception):
    """An exact method would pass a cap. It may have proven bounds on reliability by then."""

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        super().__init__(low, high)
        self.low, self.high = low, high
