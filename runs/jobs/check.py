"""Validation alone."""

from ...data.reading import Source
from ...models.checked import CheckResult
from .loading import Demand, Overrides, load_line


def check(source: Source, *, settings: Overrides = None, demand: Demand = None) -> CheckResult:
    """Reads and checks an input without solving it. Raises InputError with all its faults."""
    loaded = load_line(source, settings, demand)
    line = loaded.line
    counts = {
        "stations": len(line.stations),
        "sections": len(line.sections),
        "patterns": len(line.patterns),
        "periods": len(line.periods),
        "passengers": float(sum(period.trips.passengers.sum() for period in line.periods)),
    }
    return CheckResult(counts, loaded.record())
