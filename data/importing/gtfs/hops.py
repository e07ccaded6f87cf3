"""Hops: the runs from one call to the next, with their minutes and their length."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from ...arrays import Floats
from ..imported import ImportedLine
from .calls import Calls
from .files import FeedFiles
from .geometry import beside, crow_km, in_order
from .stations import Stations, read_points
from .trips import Trips
from .values import HOUR, whole

Pair = tuple[int, int]
Way = tuple[int, ...]

NEAR_SHAPE_KM = 0.25
_KM_PER_UNIT = {"kilometres": 1.0, "metres": 0.001, "miles": 1.609344, "feet": 0.0003048}
# Track over straight line. The range is narrower than a mile over a km, so one unit fits at most.
_WINDING = (0.95, 1.52)


def pair(one: int, other: int) -> Pair:
    return (one, other) if one < other else (other, one)


@dataclass
class Sequence:
    """All the trips that call at the same stations in the same order."""

    hours: Counter[int] = field(default_factory=Counter)
    routes: set[str] = field(default_factory=set)
    shapes: Counter[str] = field(default_factory=Counter)
    repeats: bool = False


@dataclass
class Hop:
    minutes: float
    """The median, or the mean if that is 0, as with times in whole minutes."""
    crow_km: float
    km: float | None
    shape: Floats | None = None


def sequences_of(calls: Calls, trips: Trips) -> dict[Way, Sequence]:
    found: dict[Way, Sequence] = {}
    starts = np.flatnonzero(np.diff(calls.trip, prepend=-1, append=-1)).tolist()
    for start, end in pairwise(starts):
        trip, stops = int(calls.trip[start]), tuple(calls.station[start:end].tolist())
        sequence = found.get(stops) or found.setdefault(stops, Sequence())
        hours = trips.repeats.get(trip) or Counter([int(calls.time[start] // HOUR)])
        sequence.hours.update(hours)
        sequence.routes.add(trips.routes[trip])
        sequence.shapes[trips.shapes[trip]] += hours.total()
        sequence.repeats |= trip in trips.repeats
    return found


def measure_hops(
    calls: Calls, trips: Trips, stations: Stations, line: ImportedLine
) -> dict[Pair, Hop]:
    runs = calls.trip[1:] == calls.trip[:-1]
    start, end, count = calls.station[:-1][runs], calls.station[1:][runs], len(stations.names)
    codes, keys = pd.factorize(np.minimum(start, end) * count + np.maximum(start, end))
    low, high = np.divmod(np.asarray(keys), count)
    crow = crow_km(stations.points[low], stations.points[high])
    minutes = pd.Series(np.diff(calls.time)[runs] / 60)
    by_hop = minutes.where(minutes >= 0).groupby(codes)
    median, mean = np.asarray(by_hop.median()), np.asarray(by_hop.mean())
    typical = np.nan_to_num(np.where(median > 0, median, mean))
    routes = pd.factorize(np.array(trips.routes, object))[0][calls.trip[1:][runs]]
    km = _in_km(np.diff(calls.distance)[runs], crow[codes], routes, line)
    lengths = np.asarray(pd.Series(km).groupby(codes).median())
    return {
        (int(a), int(b)): Hop(float(time), float(straight), None if np.isnan(km) else float(km))
        for a, b, time, straight, km in zip(low, high, typical, crow, lengths, strict=True)
    }


def _in_km(lengths: Floats, crow: Floats, routes: np.ndarray, line: ImportedLine) -> Floats:
    """Each route has its own unit, since a feed may join those of several operators."""
    usable = (lengths > 0) & (crow > 0)
    ratios = pd.Series(lengths[usable] / crow[usable]).groupby(routes[usable]).median()
    factors, units = np.full(routes.max() + 1, np.nan), set()
    for route, ratio in zip(np.asarray(ratios.index), np.asarray(ratios), strict=True):
        for unit, factor in _KM_PER_UNIT.items():
            if _WINDING[0] <= ratio * factor < _WINDING[1]:
                factors[route] = factor
                units.add(unit)
    if units:
        line.notes.append(f"shape_dist_traveled is taken to be in {' and '.join(sorted(units))}.")
    if np.isnan(factors[np.asarray(ratios.index)]).any():
        line.warnings.append(
            "stop_times.txt, shape_dist_traveled: on some routes no unit fits the stations' "
            "coordinates, so it is not used there."
        )
    return np.where(usable, lengths * factors[routes], np.nan)


def trace_hops(
    files: FeedFiles, hops: dict[Pair, Hop], sequences: dict[Way, Sequence], points: Floats
) -> None:
    """Gives each hop its part of the commonest shape that fits, and a length if it has none."""
    uses = sorted(
        (-count, shape, stops)
        for stops, sequence in sequences.items()
        for shape, count in sequence.shapes.items()
        if shape
    )
    shapes = _shapes(files, {shape for _, shape, _ in uses}) if uses else {}
    for _, name, stops in uses:
        mine = [hops[pair(*ends)] for ends in pairwise(stops)]
        if name not in shapes or all(hop.shape is not None for hop in mine):
            continue
        for hop, part in zip(mine, _parts(points[list(stops)], shapes[name]), strict=True):
            if hop.shape is None and part is not None:
                km = float(crow_km(part[:-1], part[1:]).sum())
                if km >= max(hop.crow_km - 2 * NEAR_SHAPE_KM, hop.crow_km / 2):
                    hop.shape, hop.km = part, hop.km or km


def _parts(stops: Floats, shape: Floats) -> list[Floats | None]:
    gaps, shares = beside(stops, shape)
    (segments, misfit), (backwards, misfit_back) = in_order(gaps), in_order(gaps[:, ::-1])
    # Some feeds use one shape for both directions.
    if misfit_back < misfit:
        shape, gaps, shares, segments = shape[::-1], gaps[:, ::-1], 1 - shares[:, ::-1], backwards
    at, rows = np.array(segments), np.arange(len(stops))
    feet = shape[at] + shares[rows, at, None] * (shape[at + 1] - shape[at])
    near = gaps[rows, at] <= NEAR_SHAPE_KM
    return [
        np.vstack([feet[a], shape[at[a] + 1 : at[b] + 1], feet[b]]) if near[a] and near[b] else None
        for a, b in pairwise(range(len(stops)))
    ]


def _shapes(files: FeedFiles, names: set[str]) -> dict[str, Floats]:
    columns = ("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    parts: dict[str, list[Floats]] = {}
    for rows in files.chunks("shapes.txt", columns, optional=True):
        rows = rows.where(rows.parsed("shape_id", names.__contains__, "", bool))
        order = rows.parsed("shape_pt_sequence", whole, "is not a whole number, such as 1.")
        table = np.column_stack([order, read_points(rows, *columns[1:3])])
        for name, at in pd.Series(order).groupby(rows.text("shape_id")).indices.items():
            parts.setdefault(str(name), []).append(table[at])
    tables = {name: np.vstack(each) for name, each in parts.items()}
    return {n: t[np.argsort(t[:, 0], kind="stable"), 1:] for n, t in tables.items() if len(t) > 1}
