"""What a line's track can carry, and what limits it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from .record import RunRecord, records


@dataclass(frozen=True, eq=False)
class CapacityResult:
    """Capacity by section, with its bottleneck, at turnbacks and during incidents."""

    method: str | None
    sections: pd.DataFrame
    """A `sections` sheet. Each capacity is the lowest of the periods."""
    incident_capacity: pd.DataFrame
    """An `incident_capacity` sheet, likewise."""
    utilisation: pd.DataFrame
    """By period and one-way section."""
    trains: pd.DataFrame
    turnbacks: pd.DataFrame
    run: RunRecord

    def to_dict(self) -> dict[str, Any]:
        names = ("trains", "sections", "utilisation", "turnbacks", "incident_capacity")
        tables = {name: records(getattr(self, name)) for name in names}
        return {"method": self.method, **tables, **self.run.messages()}
