"""The `incidents` and `incident_capacity` sheets."""

import re
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..book import Table
from ..errors import Problem
from ..reading import name_key
from .sections import Layout
from .types import Floats, Incident

BLOCKED = "blocked"


def read_incidents(
    incidents: Table, capacities: Table, layout: Layout, used: set[int], problems: list[Problem]
) -> tuple[Incident, ...]:
    """`used` are the sections that can carry trains; only they need a capacity for each effect."""
    by_effect = _read_capacities(capacities, layout, problems)
    found = []
    for row, values in incidents.rows():
        sections = _sections_hit(incidents, row, values, layout, problems)
        capacity = by_effect.get(_effect_key(values["effect"]))
        if capacity is None:
            near = get_close_matches(_effect_key(values["effect"]), by_effect, n=1)
            hint = f"Did you mean '{near[0]}'?" if near else f"Add them, or use {BLOCKED}."
            message = f"the effect '{values['effect']}' has no rows in incident_capacity. {hint}"
            problems.append(incidents.problem(row, "effect", message))
            continue
        lacking = [each for each in sections if each in used and np.isnan(capacity[each])]
        if lacking:
            more = f" and {len(lacking) - 1} more one-way sections" if len(lacking) > 1 else ""
            message = (
                f"the effect '{values['effect']}' has no row in incident_capacity for "
                f"{layout.sections[lacking[0]]}{more}. Add the rows, or confine the incident "
                "with from and to."
            )
            problems.append(incidents.problem(row, "effect", message))
        rate = np.zeros(len(layout.sections))
        rate[sections] = values["rate"]
        found.append(Incident(values["incident"], values["minutes"], rate, np.nan_to_num(capacity)))
    return tuple(found)


def _effect_key(effect: str) -> str:
    return re.sub(r"[\s_-]+", "_", name_key(effect))


def _sections_hit(
    table: Table, row: int, values: dict[str, Any], layout: Layout, problems: list[Problem]
) -> list[int]:
    blank = [end for end in ("from", "to") if values[end] is None]
    if len(blank) == 2:
        return list(range(len(layout.sections)))
    if blank:
        message = f"{blank[0]} is blank. Give both from and to for one section, or neither for all."
        problems.append(table.problem(row, blank[0], message))
        return []
    section = layout.find(table, row, values, problems)
    return [] if section is None else [section, layout.reverse(section)]


def _read_capacities(table: Table, layout: Layout, problems: list[Problem]) -> dict[str, Floats]:
    count = len(layout.sections)
    written: dict[str, Floats] = {}
    for row, values in table.rows():
        section = layout.find(table, row, values, problems)
        if section is None:
            continue
        effect = _effect_key(values["effect"])
        capacity = written.setdefault(effect, np.full(count, np.nan))
        if effect == BLOCKED and values["capacity"] > 0:
            message = (
                f"{BLOCKED} lets nothing pass, but the capacity is {values['capacity']:g}. "
                "Give this effect another name."
            )
            problems.append(table.problem(row, "effect", message))
        elif not np.isnan(capacity[section]):
            message = f"{layout.sections[section]} already has a row for '{effect}'. Keep one."
            problems.append(table.problem(row, "effect", message))
        capacity[section] = values["capacity"]
    reverse = [layout.reverse(section) for section in range(count)]
    both_ways = {name: np.where(np.isnan(own), own[reverse], own) for name, own in written.items()}
    return both_ways | {BLOCKED: np.zeros(count)}
