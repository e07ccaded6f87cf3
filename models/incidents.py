"""The result of analysing an incident log."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from .record import RunRecord, records


@dataclass(frozen=True, eq=False)
class IncidentResult:
    """Classes of incident with their rates. `rows` is `used` plus all of `left_out`."""

    rows: int
    used: int
    minutes: float
    """The sum over the rows used."""
    left_out: Mapping[str, int]
    train_hours: float
    first_date: date
    last_date: date
    classes: pd.DataFrame
    causes: pd.DataFrame
    total: pd.DataFrame
    """One row, with the figures of all incidents together."""
    places: pd.DataFrame
    probability_plot: pd.DataFrame
    run: RunRecord

    @property
    def incidents(self) -> pd.DataFrame:
        """The `incidents` sheet of a line workbook, where a class must last some time."""
        lasting = self.classes["minutes"] > 0
        return self.classes.loc[lasting, ["incident", "rate", "minutes", "cause"]]

    def to_dict(self) -> dict[str, Any]:
        return {
            "rows": self.rows,
            "used": self.used,
            "minutes": self.minutes,
            "left_out": dict(self.left_out),
            "train_hours": self.train_hours,
            "first_date": self.first_date.isoformat(),
            "last_date": self.last_date.isoformat(),
            "classes": records(self.classes),
            "causes": records(self.causes),
            "total": records(self.total)[0],
            **self.run.messages(),
        }
