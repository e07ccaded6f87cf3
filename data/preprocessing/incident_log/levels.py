"""Exact one-dimensional clustering of durations.

Delay grows with the square of duration, and Σx² − Σ(level mean)² is the sum of squares within
levels. So the levels that minimise it are also those that understate delay least.
"""

import numpy as np

from ...arrays import Floats
from ...reading.grid import Indices
from ...sheets.incident_log import MOST_LEVELS


def duration_levels(minutes: Floats, levels: int, max_understatement: float | None) -> Indices:
    """Each duration's level, from 0 for the shortest. Equal durations share a level."""
    values, position, counts = np.unique(minutes, return_inverse=True, return_counts=True)
    centred = values - minutes.mean()  # Keeps the differences of running sums accurate.
    sums = np.pad(np.cumsum([counts * centred**power for power in range(3)], 1), ((0, 0), (1, 0)))
    allowed = np.inf if max_understatement is None else max_understatement * (minutes @ minutes)
    size = len(values)
    least = np.append(np.inf, _spread(sums, np.zeros(size, np.intp), np.arange(1, size + 1)))
    starts: list[Indices] = []
    for count in range(2, min(size, MOST_LEVELS) + 1):
        if count > levels and least[size] <= allowed:
            break
        least, start = _add_level(sums, least, count)
        starts.append(start)
    cuts = [size]
    for start in reversed(starts):
        cuts.append(int(start[cuts[-1]]))
    return np.searchsorted(cuts[::-1], position, side="right")


def _spread(sums: Floats, start: Indices, end: Indices) -> Floats:
    count, total, squares = sums[:, end] - sums[:, start]
    return squares - total**2 / count


def _add_level(sums: Floats, before: Floats, count: int) -> tuple[Floats, Indices]:
    """For each number of leading values: their least spread, and where the last level starts.

    That start never falls as values are added, so solving the middle of a range of ends halves
    the search for the rest. All ranges of one depth are solved together.
    """
    size = len(before) - 1
    least, starts = np.full(size + 1, np.inf), np.zeros(size + 1, np.intp)
    ranges = np.array([[count], [size], [count - 1], [size - 1]])
    while ranges.size:
        first, last, low, high = ranges
        middle = (first + last) // 2
        widths = np.minimum(high, middle - 1) - low + 1
        offsets = np.cumsum(widths) - widths
        tried = np.arange(widths.sum()) + np.repeat(low - offsets, widths)
        spread = before[tried] + _spread(sums, tried, np.repeat(middle, widths))
        least[middle] = np.minimum.reduceat(spread, offsets)
        ties = np.flatnonzero(spread == np.repeat(least[middle], widths))
        best = starts[middle] = tried[ties[np.searchsorted(ties, offsets)]]
        ranges = np.hstack([[first, middle - 1, low, best], [middle + 1, last, best, high]])
        ranges = ranges[:, ranges[0] <= ranges[1]]
    return least, starts
