"""The core of a question: what is left without dead ends, and with each chain made one link."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...data.arrays import Floats
from ...data.network.graph import Graph
from ...models.network.needs import Need
from .paths import Router, allowed_minutes, part_failures, parts_where


@dataclass(frozen=True, eq=False)
class Core:
    graph: Graph
    needs: list[Need]
    members: list[list[int]]
    """By part, the original parts that it holds in series."""
    may_fail: list[bool]
    may_work: list[bool]
    """Importances need both outcomes of a part, even where one has no chance."""

    @cached_property
    def failure(self) -> Floats:
        return part_failures(self.graph)

    @cached_property
    def router(self) -> Router:
        return Router(self.graph)

    def spread(self, importance: Floats, original: Graph) -> Floats:
        """The importances of the original parts."""
        works = 1 - part_failures(original)
        spread = np.zeros(len(works))
        for members, value in zip(self.members, importance, strict=True):
            spread[members] = value * product_of_others(works[members])
        return spread


def product_of_others(values: Floats) -> Floats:
    """Without dividing, since a value may be 0."""
    before = np.cumprod(np.append(1.0, values))[:-1]
    after = np.cumprod(np.append(1.0, values[::-1]))[-2::-1]
    return np.multiply(before, after, dtype=np.float64)


def useful_links(router: Router, need: Need, lost: Collection[int] = ()) -> set[int]:
    """Those on some walk from the source to a target that is quick enough."""
    lengths = router.hops if need.within is None else router.minutes
    limit = allowed_minutes(need)
    out = router.search([need.source], lengths, lost, limit)[0]
    back = router.search(need.targets, lengths, lost, limit)[0]
    return {
        link
        for node, minutes in out.items()
        for other, link in router.around[node]
        if other in back and link not in lost and minutes + lengths[link] + back[other] <= limit
    }


def find_core(graph: Graph, needs: Sequence[Need], varied: Collection[int] = ()) -> Core:
    """The needs name no links, and their terminals are kept. `varied` parts get importances."""
    router, failure = Router(graph), part_failures(graph)
    absent = parts_where(failure == 1).difference(varied)
    useful = set().union(*(useful_links(router, need, absent) for need in needs))
    terminals = {node for need in needs for node in (need.source, *need.targets)}
    ends = {link: graph.ends[link].tolist() for link in sorted(useful)}
    members = {link: [link] for link in ends}
    touching: dict[int, set[int]] = {node: set() for node in terminals}
    for link, pair in ends.items():
        for node in pair:
            touching.setdefault(node, set()).add(link)

    waiting = list(touching)
    while waiting:
        node = waiting.pop()
        if node in terminals or node not in touching or len(touching[node]) > 2:
            continue
        links = sorted(touching.pop(node))
        beyond = [sum(ends.pop(link)) - node for link in links]
        for link, other in zip(links, beyond, strict=True):
            touching[other].remove(link)
        if len(set(beyond)) == 2:
            ends[links[0]] = beyond
            members[links[0]] += [router.links + node, *members[links[1]]]
            for other in beyond:
                touching[other].add(links[0])
        else:
            waiting += beyond

    number = {node: place for place, node in enumerate(sorted(touching))}
    chains = [members[link] for link in ends]
    parts = chains + [[router.links + node] for node in number]
    merged = np.array([any_fails(failure[chain].tolist()) for chain in parts])
    minutes = [sum(router.minutes[p] for p in chain if p < router.links) for chain in chains]
    pairs = np.array([[number[a], number[b]] for a, b in ends.values()], dtype=np.intp)
    core = Graph(
        pairs.reshape(-1, 2), merged[: len(ends)], merged[len(ends) :], np.array(minutes, float)
    )
    renumbered = [
        replace(need, source=number[need.source], targets=tuple(number[t] for t in need.targets))
        for need in needs
    ]
    both = np.array([any(part in varied for part in chain) for chain in parts])
    may_fail, may_work = both | (merged > 0), both | (merged < 1)
    return Core(core, renumbered, parts, may_fail.tolist(), may_work.tolist())


def any_fails(failures: Sequence[float]) -> float:
    """One less the product of the reliabilities, with the digits of small chances kept."""
    total = 0.0
    for failure in failures:
        total = 1.0 if failure == 1 else total + (1 - total) * failure
    return total


def hops_from(router: Router, sources: Sequence[int]) -> dict[int, float]:
    return router.search(sources, router.hops)[0]
