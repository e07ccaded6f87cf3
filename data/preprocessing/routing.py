"""Where passengers ride. Their paths do not depend on the plan, so this is worked out once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..line.track import Track
from ..line.types import Floats, Line

Pool = int
"""A set of services, as the bits of their positions in `Line.services`."""


class Stretch(NamedTuple):
    """Consecutive sections of a path that the same trains run over."""

    services: Pool
    through: Pool
    """Those of them that come from the stretch before, so that a passenger can stay on board."""


Route = tuple[Stretch, ...]


@dataclass(frozen=True, eq=False)
class Routing:
    """Trips that meet the same trains share a route."""

    pools: tuple[Pool, ...]
    """The services on each section."""
    loads: Floats
    """Passengers by period and section."""
    routes: tuple[Route, ...]
    passengers: Floats
    """Passengers by period and route."""


def members(pool: Pool) -> list[int]:
    return [service for service in range(pool.bit_length()) if pool >> service & 1]


def route_passengers(line: Line) -> Routing:
    pools = [0] * len(line.sections)
    for number, service in enumerate(line.services):
        for section in service.sections:
            pools[section] |= 1 << number
    track = Track(line.sections, [section for section, pool in enumerate(pools) if pool])
    position = {station: number for number, station in enumerate(line.stations)}
    starts = np.array([position[section.start] for section in line.sections])
    ends = np.array([position[section.end] for section in line.sections])
    routes = _RouteTree(line, pools)
    loads = np.zeros((len(line.periods), len(line.sections)))
    route_ids, travellers = [np.zeros(0, np.intp)], [np.zeros((0, len(line.periods)))]
    for origin, bound_for in _demand_by_origin(line):
        tree = track.tree(origin)
        sections = np.fromiter(tree.values(), np.intp)
        reached = ends[sections]
        wanted = bound_for[reached].any(axis=1)
        route_ids.append(np.array(routes.follow(origin, tree))[wanted])
        travellers.append(bound_for[reached][wanted])
        inwards = starts[sections][::-1].tolist(), reached[::-1].tolist()
        for period in np.flatnonzero(bound_for.any(axis=0)):
            # From the far end inwards, all who reach a station also pass the one before it.
            passing = bound_for[:, period].tolist()
            for start, end in zip(*inwards, strict=True):
                passing[start] += passing[end]
            loads[period, sections] += np.array(passing)[reached]
    passengers = np.zeros((len(routes.routes), len(line.periods)))
    np.add.at(passengers, np.concatenate(route_ids), np.concatenate(travellers))
    used = np.flatnonzero(passengers.any(axis=1))
    return Routing(tuple(pools), loads, tuple(routes.routes[i] for i in used), passengers[used].T)


def _demand_by_origin(line: Line) -> Iterator[tuple[str, Floats]]:
    """Each origin with its passengers by destination and period."""
    trips, count = [period.trips for period in line.periods], len(line.periods)
    origins = np.concatenate([each.origins for each in trips])
    cells = np.concatenate([each.destinations * count + n for n, each in enumerate(trips)])
    passengers = np.concatenate([each.passengers for each in trips])
    order = np.argsort(origins, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(origins[order])) + 1):
        if len(rows):
            demand = np.bincount(cells[rows], passengers[rows], len(line.stations) * count)
            yield line.stations[origins[rows[0]]], demand.astype(float).reshape(-1, count)


class _RouteTree:
    """Numbers each distinct route, growing it by a section at a time."""

    def __init__(self, line: Line, pools: list[Pool]) -> None:
        self._starts = [section.start for section in line.sections]
        self._pools = pools
        self._through: dict[tuple[int | None, int], Pool] = {}
        for number, service in enumerate(line.services):
            path = service.sections + service.sections[:1] if service.ring else service.sections
            for pair in pairwise(path):
                self._through[pair] = self._through.get(pair, 0) | 1 << number
        self.routes: list[Route] = [()]
        self._longer: dict[tuple[int, Pool, Pool], int] = {}

    def follow(self, origin: str, tree: dict[str, int]) -> list[int]:
        """The route to each station of the tree, in its order."""
        route_of = {origin: 0}
        for station, section in tree.items():
            start = self._starts[section]
            through = self._through.get((tree.get(start), section), 0)
            key = route_of[start], self._pools[section], through
            if key not in self._longer:
                self._longer[key] = self._extend(*key)
            route_of[station] = self._longer[key]
        return list(route_of.values())[1:]

    def _extend(self, number: int, services: Pool, through: Pool) -> int:
        route = self.routes[number]
        if route and route[-1].services == services == through:
            return number
        self.routes.append((*route, Stretch(services, through)))
        return len(self.routes) - 1
