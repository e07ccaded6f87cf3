"""Stand-ins for what a timetable cannot tell, so that an imported line can be planned at once."""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..line.types import Line
from ..sheets.common import MOST_TRAINS_PER_HOUR
from .imported import ImportedLine

_SETTINGS = {
    "value_of_time": (0.25, "Money for one passenger's minute: 15 an hour."),
    "cost_per_train_km": (15, "Money for one train's km, in the same currency."),
    "train_capacity": (800, "Passengers on one train. A tram takes far fewer."),
}
_LEAST_CAPACITY = 24
_HEADROOM = 1.25


def add_stand_ins(imported: ImportedLine) -> None:
    """Makes the line complete enough to be built. Its capacity binds nothing until it is stated."""
    imported.settings = {name: value for name, (value, _) in _SETTINGS.items()} | imported.settings
    imported.tables["sections"] = imported.tables["sections"].assign(capacity=MOST_TRAINS_PER_HOUR)
    imported.tables["demand"] = pd.DataFrame(columns=["origin", "destination", "passengers"])


def state_placeholders(imported: ImportedLine, line: Line, given: Collection[str]) -> None:
    """Sets a capacity that admits today's trains, and lists all but the settings `given`."""
    busiest = _most_trains_today(line)
    capacity = min(max(_LEAST_CAPACITY, math.ceil(_HEADROOM * busiest)), MOST_TRAINS_PER_HOUR)
    imported.tables["sections"]["capacity"] = capacity
    rows = [("settings", name, *rest) for name, rest in _SETTINGS.items() if name not in given]
    about = f"Trains an hour, one way. The busiest section has {busiest:.3g} today."
    rows.append(("sections", "capacity", capacity, about))
    listed = pd.DataFrame(rows, columns=["sheet", "item", "value", "note"])
    imported.tables["placeholders"] = listed.assign(confirmed="no")


def _most_trains_today(line: Line) -> float:
    trains = np.zeros((len(line.periods), len(line.sections)))
    for row, period in zip(trains, line.periods, strict=True):
        if period.current is not None:
            for service, frequency in zip(line.services, period.current, strict=True):
                np.add.at(row, list(service.sections), frequency)
    return float(trains.max())
