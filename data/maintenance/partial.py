"""What is left of an input whose cells have faults, so that its other faults are found too."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..book import Book
from ..reading.columns import TypedSheet
from ..reading.grid import Cells, Fault
from ..reading.settings import Place
from ..sheets.maintenance import MAINTENANCE

_INDEPENDENT = ("assets", "costs", "final_costs", "budget", "measures", "scenarios")


def sound_part(
    sheets: Sequence[TypedSheet], settings: Mapping[str, Any], places: Mapping[str, Place]
) -> Book | None:
    """None if leaving out the faulty rows would bring false complaints about others."""
    values = {
        each.name: each.default if isinstance(settings[each.name], Fault) else settings[each.name]
        for each in MAINTENANCE.settings
    }
    if values["years"] is None:
        return None
    tables = {}
    for typed in sheets:
        columns, keep = dict(typed.columns), typed.keep.copy()
        for name, cells in typed.columns.items():
            faulty = cells.where(lambda value: isinstance(value, Fault))
            if typed.sheet.name in _INDEPENDENT:
                keep &= ~faulty
            elif faulty.any() and name != "probability":
                return None
            blanked = [None if isinstance(value, Fault) else value for value in cells.values]
            columns[name] = Cells(cells.codes, blanked)
        tables[typed.sheet.name] = replace(typed, columns=columns, keep=keep).table()
    return Book("", tables, values, places)
