"""The result of an import."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .record import RunRecord


@dataclass(frozen=True, eq=False)
class ImportResult:
    """A line read from another format. `tables` can be passed to any job as its input."""

    tables: Mapping[str, pd.DataFrame]
    """The workbook's sheets by name, `settings` included."""
    counts: Mapping[str, float]
    """Stations, sections (rows of the sheet), patterns, periods, trips (train runs), passengers."""
    facts: Mapping[str, Any]
    """What else the format tells, such as the date that was read."""
    file: Path | None
    run: RunRecord

    def to_dict(self) -> dict[str, Any]:
        file = self.file and str(self.file)
        return {
            "status": "imported",
            **self.facts,
            **self.counts,
            "file": file,
            **self.run.messages(),
        }
