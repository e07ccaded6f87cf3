"""The result of checking an input."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .record import RunRecord


@dataclass(frozen=True)
class CheckResult:
    """An input with no errors. Doubts about it are in `run.warnings`."""

    counts: Mapping[str, float]
    """What was read, such as stations, sections (one way) and passengers."""
    run: RunRecord

    def to_dict(self) -> dict[str, Any]:
        return {"status": "valid", **self.counts, **self.run.messages()}
