"""Proven bounds on unreliability, for networks too wide for a diagram of the whole."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from math import prod
from time import monotonic

import numpy as np

from ....models.network.needs import Need
from ..core import Core, any_fails, find_core, hops_from
from ..diagrams.build import build
from ..diagrams.layers import FAILS, UNKNOWN
from ..paths import allowed_minutes, parts_where

_MOST_PATHS = 64
_NEGLIGIBLE = 1e-18


def least_by_cuts(core: Core, deadline: float) -> float:
    """Cuts that share no link fail independently, and any one of them breaks a need."""
    cuts = []
    for need in core.needs:
        if monotonic() < deadline:
            cuts += [(prod(core.failure[cut].tolist()), cut) for cut in _cuts(core, need)]
    used, failures = set(), []
    for failure, cut in sorted(cuts, reverse=True):
        if used.isdisjoint(cut):
            used.update(cut)
            failures.append(failure)
    return max(any_fails(failures), _least_by_isolation(core))


def _least_by_isolation(core: Core) -> float:
    """Some terminal loses all its links. De Caen's inequality allows for the links they share."""
    around, failure = core.router.around, core.failure.tolist()
    nodes = {node for need in core.needs if not need.any_target for node in need.targets}
    alone = {node: prod(failure[link] for _, link in around[node]) for node in nodes}
    total, least = sum(alone.values()), 0.0
    for node, chance in alone.items():
        if not chance:
            continue
        shared: dict[int, float] = {}
        for other, link in around[node]:
            shared[other] = shared.get(other, 1.0) * failure[link]
        extra = sum(alone.get(other, 0) * (1 / both - 1) for other, both in shared.items())
        least += chance / (1 + total - chance + extra)
    return least


def _cuts(core: Core, need: Need) -> Iterator[list[int]]:
    """The links around each terminal, and the rings of links around either end."""
    around, targets = core.router.around, list(need.targets)
    if not need.any_target:
        yield from ([link for _, link in around[target]] for target in targets)
    for near, far in (([need.source], targets), (targets, [need.source])):
        hops = hops_from(core.router, near)
        reach = (min if need.any_target else max)(hops[node] for node in far if node in hops)
        rings: list[list[int]] = [[] for _ in range(int(reach))]
        for node, ring in hops.items():
            if ring < reach:
                rings[int(ring)] += [link for other, link in around[node] if hops[other] > ring]
        yield from rings


def most_by_paths(core: Core, deadline: float) -> float:
    """Each terminal has separate paths to those before it.

    Working parts never harm a need, so such events hold together at least as often as
    independent ones would (Harris's inequality).
    """
    risks = (1e-9 - np.log1p(-core.graph.link_failure.clip(max=1 - 1e-9))).tolist()
    failures = []
    for need in core.needs:
        lengths = risks if need.within is None else core.router.minutes
        if need.any_target:
            failures.append(_all_paths_fail(core, need, lengths, need.source, need.targets))
            continue
        joined, targets = {need.source}, set(need.targets)
        for node in hops_from(core.router, [need.source]):
            if monotonic() > deadline:
                return 1.0
            if node in targets:
                failures.append(_all_paths_fail(core, need, lengths, node, joined))
                if need.within is None:
                    joined.add(node)
    return any_fails(failures)


def _all_paths_fail(
    core: Core, need: Need, lengths: list[float], start: int, goals: Collection[int]
) -> float:
    router, used, failure = core.router, set(), 1.0
    for _ in range(_MOST_PATHS):
        reached, before = router.search([start], lengths, used, allowed_minutes(need), goals)
        node, path = next(reversed(reached), None), []
        if node is None or node not in goals or failure < _NEGLIGIBLE:
            break
        while node != start:
            path += [router.links + node, before[node][1]]
            node = before[node][0]
        failure *= any_fails(core.failure[path].tolist())
        used.update(part for part in path if core.failure[part] > 0)
    return failure


def most_by_corridors(core: Core, deadline: float, megabytes: float) -> float:
    """A strip along one way of meeting the needs fails at least as often as the whole."""
    graph, router, most = core.graph, core.router, 1.0
    lost = parts_where(core.failure == 1)
    way = set().union(*(router.witness(need, lost) or () for need in core.needs))
    hops = hops_from(router, [part - router.links for part in way if part >= router.links])
    away = np.array([hops.get(node, np.inf) for node in range(len(router.around))])
    for radius in range(1, 6):
        outside = away[graph.ends].max(axis=1) > radius
        if not outside.any() or monotonic() > deadline:
            break
        strip = replace(graph, link_failure=np.where(outside, 1, graph.link_failure))
        smaller = find_core(strip, core.needs)
        if diagram := build(smaller, deadline - monotonic(), megabytes, rounds=1):
            most = min(most, diagram.chances(smaller.failure)[[FAILS, UNKNOWN]].sum())
    return float(most)
