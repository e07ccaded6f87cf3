"""Ways in which a solve ends without an answer."""

from collections.abc import Iterable

from ..data.errors import RailbalanceError


class InfeasibleError(RailbalanceError):
    """Nothing meets every limit. Each of `reasons` names limits that clash."""

    exit_code = 3

    def __init__(self, reasons: Iterable[str]) -> None:
        self.reasons = tuple(reasons)
        super().__init__(self.reasons)

    def __str__(self) -> str:
        return "\n  ".join(["The limits cannot all be met:", *self.reasons])


class TimeLimitError(RailbalanceError):
    """Time ran out before any answer was found."""

    exit_code = 4


class SolverError(RailbalanceError):
    """The solver cannot be trusted with this model, or its answer failed the re-check."""
