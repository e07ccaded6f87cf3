"""The page of a line's capacity."""

from ...models.capacity import CapacityResult
from ...models.record import records
from ..output.capacity_words import heading, other_limits, place, ranked, tightness
from .page import Bar, Cell, Noted, Page, Section, Table

_MOST_ROWS = 100


def capacity_page(result: CapacityResult) -> Page:
    sections = [
        Section("Use of capacity", [_table(result)]),
        Section("Trains, turnbacks and incidents", other_limits(result)),
    ]
    return Page(f"Capacity of {result.run.input}", _answer(result), sections, result.run)


def _answer(result: CapacityResult) -> list[str]:
    rows = records(result.utilisation)
    least, busiest = min(rows, key=lambda row: row["capacity"]), min(rows, key=tightness)
    found = [f"The least capacity is {least['capacity']:.1f} trains an hour, on {place(least)[0]}."]
    if busiest["trains_per_hour"]:
        share = f"{busiest['utilisation']:.0%}"
        found.append(f"Current and fixed trains use most on {place(busiest)[0]}: {share}.")
    return found


def _table(result: CapacityResult) -> Table:
    rows = ranked(result, _MOST_ROWS)
    most = max(1.0, *(row["utilisation"] for row in rows))
    cells: list[list[Cell]] = []
    for row in rows:
        used, advice = row["utilisation"], row["uic_peak"]
        bar = Bar(f"{used:.0%}", used / most, advice / most, used > advice)
        figures = f"{row['capacity']:.1f}", f"{row['trains_per_hour']:g}"
        cells.append([Noted(*place(row)), *figures, bar])
    caption = (
        f"{heading(result)}. The upright mark is the most that UIC Code 406 advises for a peak "
        "hour, and a bar above it is striped."
    )
    if len(rows) < len(result.utilisation):
        caption += f" These are the {_MOST_ROWS} busiest of {len(result.utilisation):,} rows."
    return Table(["Section, and its limit", "Capacity", "Trains", "Used"], cells, caption)
