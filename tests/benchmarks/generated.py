"""Made-up lines of any size."""

import numpy as np
import pandas as pd


def long_line(stations=200, patterns=20, seed=0, end_spacing=1, reach=25.0):
    """One full-length pattern and others between random stations, with gravity demand.

    Patterns end at multiples of `end_spacing`. Trips thin out over about `reach` stations.
    """
    rng = np.random.default_rng(seed)
    names = np.array([f"S{number:03}" for number in range(stations)])
    km = rng.uniform(0.8, 2.0, stations - 1).round(2)
    sections = {
        "from": names[:-1],
        "to": names[1:],
        "km": km,
        "minutes": (km * 1.4 + 0.5).round(2),
        "capacity": rng.uniform(24, 32, stations - 1).round(1),
    }
    termini = np.unique([*range(0, stations, end_spacing), stations - 1])
    ends = {(0, stations - 1): None}
    while len(ends) < patterns:
        first, last = sorted(rng.choice(termini, 2, replace=False))
        if last - first >= stations // 10:
            ends[first, last] = None
    place = np.arange(stations)
    size = rng.lognormal(0, 0.5, stations) * (0.3 + np.exp(-((place / stations - 0.5) ** 2) * 16))
    trips = np.outer(size, size) * np.exp(-abs(place[:, None] - place) / reach)
    trips *= rng.uniform(0.6, 1.4, trips.shape)
    np.fill_diagonal(trips, 0)
    busiest = max(trips[: cut + 1, cut + 1 :].sum() for cut in place)
    origin, destination = np.nonzero(trips)
    return {
        "settings": pd.DataFrame(
            {
                "setting": ["value_of_time", "cost_per_train_km", "train_capacity"],
                "value": [0.25, 12, 1200],
            }
        ),
        "sections": pd.DataFrame(sections),
        "patterns": pd.DataFrame(
            [(f"P{number:02}", names[a], names[b]) for number, (a, b) in enumerate(ends)],
            columns=["pattern", "from", "to"],
        ),
        "demand": pd.DataFrame(
            {
                "origin": names[origin],
                "destination": names[destination],
                "passengers": (trips[origin, destination] * 20_000 / busiest).round(3),
            }
        ),
        "incidents": pd.DataFrame(
            {"incident": ["short", "long"], "rate": [2e-3, 1e-4], "minutes": [6, 30]}
        ),
    }
