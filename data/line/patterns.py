"""The `patterns` sheet: each row becomes a pattern and its two services."""

from collections import Counter
from itertools import pairwise
from typing import Any

from ..book import Table
from ..errors import Problem
from .sections import Layout, whole
from .track import Track
from .types import Pattern, Service


class _NoPathError(Exception):
    def __init__(self, column: str, message: str) -> None:
        self.column, self.message = column, message


def read_services(table: Table, layout: Layout, problems: list[Problem]) -> tuple[Service, ...]:
    track = Track(layout.sections)
    services: list[Service] = []
    for row, values in table.rows():
        pattern = Pattern(
            name=values["pattern"],
            fewest=whole(values["min"]) or 0,
            most=whole(values["max"]),
            frequencies=tuple(sorted({int(each) for each in values["frequencies"] or ()})),
            fixed_cost=values["fixed_cost"],
            cost_per_train=values["cost_per_train"],
        )
        try:
            out = _path(values, track, layout)
        except _NoPathError as fault:
            problems.append(table.problem(row, fault.column, fault.message))
            continue
        back = [layout.reverse(section) for section in reversed(out)]
        services += [_service(pattern, out, layout), _service(pattern, back, layout)]
    return tuple(services)


def _path(values: dict[str, Any], track: Track, layout: Layout) -> list[int]:
    name = values["pattern"]
    path: list[int] = []
    for start, end in pairwise([values["from"], *(values["via"] or ()), values["to"]]):
        part = track.path(start, end)
        if part is None:
            raise _NoPathError(
                "via" if values["via"] else "to",
                f"no track leads from {start} to {end} for pattern '{name}'. "
                "Add the missing rows to sections.",
            )
        path += part
    if values["from"] == values["to"] and (not path or path[0] == layout.reverse(path[-1])):
        raise _NoPathError(
            "via" if values["via"] else "to",
            f"pattern '{name}' starts and ends at {values['to']} but does not go round a ring. "
            "List stations on the way round in via (two or more, separated by ;), or change to.",
        )
    section, times = Counter(path).most_common(1)[0]
    if times > 1:
        raise _NoPathError(
            "via",
            f"pattern '{name}' would run over {layout.sections[section]} {times} times. "
            "List the via stations in running order.",
        )
    return path


def _service(pattern: Pattern, path: list[int], layout: Layout) -> Service:
    sections = [layout.sections[index] for index in path]
    ring = sections[0].start == sections[-1].end
    return Service(
        pattern=pattern,
        start=sections[0].end if ring else sections[0].start,
        end=sections[-1].end,
        sections=tuple(path),
        ring=ring,
        km=sum(each.km for each in sections),
        minutes=sum(each.minutes for each in sections),
    )
