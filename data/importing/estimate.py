"""Trips between stations, from the numbers who enter and leave each.

The estimate is the table of greatest entropy with those margins and an empty diagonal:
trips[i, j] = a[i] × b[j] for i ≠ j, with a and b found by scaling rows and columns in turn.
"""

import numpy as np

from ..arrays import Floats

TOLERANCE = 1e-9
_MOST_ROUNDS = 100_000


def estimate_trips(entries: Floats, exits: Floats) -> Floats:
    """Both must have the same total, which no station's entries and exits together may exceed."""
    total = entries.sum()
    hub = int(np.argmax(entries + exits))
    if entries[hub] + exits[hub] >= total * (1 - TOLERANCE):
        # Every trip starts or ends here. Scaling would only creep towards that table.
        trips = np.zeros((len(entries), len(entries)))
        trips[hub], trips[:, hub] = exits, entries
    else:
        a, b = entries, exits
        for _ in range(_MOST_ROUNDS):
            a = entries / (b.sum() - b)
            b = exits / (a.sum() - a)
            if np.abs(a * (b.sum() - b) - entries).max() <= TOLERANCE * total:
                break
        trips = np.outer(a, b)
    np.fill_diagonal(trips, 0)
    return trips
