"""Quickest paths, and the parts that a need cannot do without.

A part is a link or a node. Links keep their numbers, and nodes are numbered on from the last link.
"""

from collections.abc import Container, Iterable, Sequence
from heapq import heappop, heappush
from math import inf

import numpy as np

from ...data.arrays import Floats
from ...data.network.graph import Graph
from ...models.network.needs import Need


def part_failures(graph: Graph) -> Floats:
    return np.concatenate([graph.link_failure, graph.node_failure], dtype=float)


def parts_where(chosen: np.ndarray) -> set[int]:
    return set(np.flatnonzero(chosen).tolist())


def allowed_minutes(need: Need) -> float:
    """The limit with a hair to spare, so that 0.1 + 0.2 is within 0.3."""
    return inf if need.within is None else need.within * (1 + 1e-12) + 1e-9


def named_parts(graph: Graph, need: Need) -> set[int]:
    """The parts that the need itself says must work."""
    nodes = [need.source, *graph.ends[list(need.links)].ravel().tolist()]
    if not need.any_target:
        nodes += need.targets
    return {*need.links, *(len(graph.ends) + node for node in nodes)}


class Router:
    """Searches one graph again and again, with different parts lost."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.links = len(graph.ends)
        self.minutes: list[float] = graph.minutes.tolist()
        self.hops = [1.0] * self.links
        self.around: list[list[tuple[int, int]]] = [[] for _ in graph.node_failure]
        for link, (a, b) in enumerate(graph.ends.tolist()):
            if a != b:
                self.around[a].append((b, link))
                self.around[b].append((a, link))

    def search(
        self,
        sources: Iterable[int],
        lengths: Sequence[float],
        lost: Container[int] = (),
        limit: float = inf,
        stop_at: Container[int] = (),
    ) -> tuple[dict[int, float], dict[int, tuple[int, int]]]:
        """The distance of each node reached, nearest first, and the node and link before it."""
        queue = sorted((0.0, node) for node in sources if self.links + node not in lost)
        best = {node: 0.0 for _, node in queue}
        settled, before = {}, {}
        while queue:
            distance, node = heappop(queue)
            if node in settled:
                continue
            settled[node] = distance
            if node in stop_at:
                break
            for other, link in self.around[node]:
                further = distance + lengths[link]
                if further > limit or further >= best.get(other, inf):
                    continue
                if link not in lost and self.links + other not in lost:
                    best[other], before[other] = further, (node, link)
                    heappush(queue, (further, other))
        return settled, before

    def witness(self, need: Need, lost: Container[int] = ()) -> set[int] | None:
        """Parts that together meet the need, or None if it cannot be met."""
        parts = named_parts(self.graph, need)
        if any(part in lost for part in parts):
            return None
        lengths = self.hops if need.within is None else self.minutes
        stop_at = need.targets if need.any_target or len(need.targets) == 1 else ()
        reached, before = self.search([need.source], lengths, lost, allowed_minutes(need), stop_at)
        found = [target for target in need.targets if target in reached]
        if len(found) < (1 if need.any_target else len(need.targets)):
            return None
        for node in found:
            while node in before:
                parts.add(self.links + node)
                node, link = before.pop(node)
                parts.add(link)
        return parts


def quickest_minutes(graph: Graph, source: int, target: int) -> float:
    """Infinite if there is no path. Parts certain to fail are absent."""
    router = Router(graph)
    lost = parts_where(part_failures(graph) == 1)
    return router.search([source], router.minutes, lost, stop_at=[target])[0].get(target, inf)


def critical_parts(graph: Graph, needs: Sequence[Need]) -> tuple[list[int], list[int]]:
    """The links and nodes whose loss alone makes the needs impossible; empty if they are so."""
    lost, links = parts_where(part_failures(graph) == 1), len(graph.ends)
    parts = sorted(critical_without(Router(graph), needs, lost))
    return [p for p in parts if p < links], [p - links for p in parts if p >= links]


def critical_without(router: Router, needs: Sequence[Need], lost: set[int]) -> set[int]:
    critical: set[int] = set()
    for need in needs:
        suspects = router.witness(need, lost)
        if suspects is None:
            return set()
        critical |= named_parts(router.graph, need) | _separating_parts(router, need, lost)
        while need.within is not None and (suspects := suspects - critical):
            part = suspects.pop()
            detour = router.witness(need, lost | {part})
            if detour is None:
                critical.add(part)
            else:
                suspects &= detour
    return critical


def _separating_parts(router: Router, need: Need, lost: set[int]) -> set[int]:
    """Bridges and cut nodes with too many targets behind them, by one depth-first search."""
    targets = set(need.targets)
    rank, low = {need.source: 0}, {need.source: 0}
    below = {need.source: int(need.source in targets)}
    cut_off: dict[int, int] = {}
    stack = [(need.source, -1, iter(router.around[need.source]))]
    while stack:
        node, entry, onward = stack[-1]
        for other, link in onward:
            if link == entry or link in lost or router.links + other in lost:
                continue
            if other not in rank:
                rank[other] = low[other] = len(rank)
                below[other] = cut_off[router.links + other] = int(other in targets)
                stack.append((other, link, iter(router.around[other])))
                break
            low[node] = min(low[node], rank[other])
        else:
            stack.pop()
            if stack:
                parent = stack[-1][0]
                low[parent] = min(low[parent], low[node])
                below[parent] += below[node]
                if low[node] > rank[parent]:
                    cut_off[entry] = below[node]
                if low[node] >= rank[parent] and parent != need.source:
                    cut_off[router.links + parent] += below[node]
    too_many = below[need.source] if need.any_target else 1
    return {part for part, count in cut_off.items() if count >= too_many}
