"""Writes what was found as the tables of a line workbook."""

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from ..imported import ImportedLine
from .patterns import Pattern
from .sections import Sections
from .stations import Stations, alias_rows, unique_name
from .values import period_name


def line_tables(
    patterns: list[Pattern],
    sections: Sections,
    stations: Stations,
    hours: list[int],
    line: ImportedLine,
) -> dict[str, pd.DataFrame]:
    names = stations.names
    kept = dict.fromkeys(station for pattern in patterns for station in pattern.path)
    named = dict(zip(_pattern_names(patterns, names), patterns, strict=True))

    def listed(some: Iterable[int]) -> str | None:
        return ";".join(names[station] for station in some) or None

    rows = [
        {
            "pattern": name,
            "from": names[pattern.path[0]],
            "to": names[pattern.path[-1]],
            "via": listed(sections.via(pattern.path)),
            "skips": listed(pattern.skips),
            "skip_minutes": sections.skip_minutes(pattern),
        }
        for name, pattern in named.items()
    ]
    return {
        "sections": sections.table(),
        "patterns": pd.DataFrame(rows),
        "periods": pd.DataFrame({"period": [period_name(hour) for hour in hours], "minutes": 60}),
        "current": _current(named, names, hours),
        "aliases": pd.DataFrame(alias_rows(stations, kept, line), columns=["alias", "station"]),
        "coordinates": pd.DataFrame(
            [(names[station], *stations.points[station].round(6)) for station in kept],
            columns=["station", "latitude", "longitude"],
        ),
    }


def _current(patterns: dict[str, Pattern], names: list[str], hours: list[int]) -> pd.DataFrame:
    rows = []
    for hour in hours:
        for name, pattern in patterns.items():
            path, (out, back) = pattern.path, (way[hour] for way in pattern.trains)
            first, last = (path[1], path[-2]) if path[0] == path[-1] else (path[0], path[-1])
            if out != back:
                rows.append((name, out, names[first], period_name(hour)))
                rows.append((name, back, names[last], period_name(hour)))
            elif out:
                rows.append((name, out, None, period_name(hour)))
    return pd.DataFrame(rows, columns=["pattern", "trains_per_hour", "from", "period"])


def _pattern_names(patterns: list[Pattern], names: list[str]) -> list[str]:
    """A route's name if that tells the pattern from all others, else its ends."""
    routes = Counter(route for pattern in patterns for route in pattern.routes)
    ends = Counter((pattern.path[0], pattern.path[-1]) for pattern in patterns)
    taken: set[str] = set()
    found = []
    for pattern in patterns:
        first, last = pattern.path[0], pattern.path[-1]
        name = f"{names[first]} ring" if first == last else f"{names[first]} – {names[last]}"
        if len(pattern.routes) == 1 and routes[min(pattern.routes)] == 1:
            name = min(pattern.routes)
        elif ends[first, last] > 1:
            name += f", {len(pattern.served)} stops"
        found.append(unique_name(name, taken))
    return found
