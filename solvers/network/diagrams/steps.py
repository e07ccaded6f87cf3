"""The order in which parts are decided, and the frontier of half-finished nodes at each step."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ..core import Core, hops_from
from ..paths import Router

# The search for an order places about this many nodes, and gives up past this frontier.
_SEARCH_MOVES = 4000
_WIDEST = 64


class Step(NamedTuple):
    """Nodes join the end of the frontier, one part is decided, and finished nodes leave."""

    part: int
    entering: list[int]
    size: int
    """Of the frontier, with the entering nodes."""
    slots: tuple[int, int] | None
    """The places of a link's ends in the frontier. None if the part is the entering node."""
    kept: list[int]


def promising_orders(core: Core) -> Iterator[list[int]]:
    """Orders of the parts: the narrowest sweep from either end, and then other narrow ones."""
    router, need = core.router, core.needs[0]
    neighbours = [{other for other, _ in around} for around in router.around]
    ends = [need.source, need.targets[0]]
    if len(core.needs) > 1 or len(need.targets) > 1:
        ends += [list(hops_from(router, [end]))[-1] for end in ends]

    def sweeps(starts: Iterable[int], ways: Iterable[bool]) -> list[list[int]]:
        found = [_sweep(neighbours, hops_from(router, [s]), way) for s in starts for way in ways]
        return [nodes for _, nodes in sorted(found)]

    from_ends = sweeps(ends, (True, False))
    yield _parts_in_order(router, neighbours, from_ends[0])
    spread = range(0, len(neighbours), len(neighbours) ** 2 // _SEARCH_MOVES + 1)
    others = [
        *sweeps(spread, [True])[:1],
        next(nodes for nodes in from_ends if nodes[0] != from_ends[0][0]),
    ]
    for nodes in others:
        if nodes != from_ends[0]:
            yield _parts_in_order(router, neighbours, nodes)


def _parts_in_order(router: Router, neighbours: list[set[int]], nodes: list[int]) -> list[int]:
    """Each node, then its links to earlier nodes."""
    parts, placed = [], set()
    for node in nodes:
        parts.append(router.links + node)
        earlier = [pair for pair in router.around[node] if pair[0] in placed]
        placed.add(node)
        # Links that finish a node go first, to free its place.
        earlier.sort(key=lambda pair: not neighbours[pair[0]] <= placed)
        parts += [link for _, link in earlier]
    return parts


def _sweep(
    neighbours: list[set[int]], hops: dict[int, float], greedy: bool
) -> tuple[int, list[int]]:
    """A guess at the work, and the order of nodes."""
    unplaced = [set(others) for others in neighbours]
    finishes = [0] * len(neighbours)
    left, order, width, work = set(range(len(neighbours))), [], 0, 0
    candidates = {next(iter(hops))}

    def rank(node: int) -> tuple[float, ...]:
        growth, distance = bool(unplaced[node]) - finishes[node], hops.get(node, 0)
        joined = len(unplaced[node]) - len(neighbours[node])
        return (growth, joined, distance, node) if greedy else (distance, growth, joined, node)

    while left and width <= _WIDEST:
        node = min(candidates or left, key=rank)
        work += 4**width
        width += bool(unplaced[node]) - finishes[node]
        left.remove(node)
        order.append(node)
        for other in neighbours[node]:
            unplaced[other].remove(node)
        for other in (node, *neighbours[node]):
            if other not in left and len(unplaced[other]) == 1:
                finishes[next(iter(unplaced[other]))] += 1
        candidates = (candidates | unplaced[node]) - {node}
    return work * (1 + len(left)), order + sorted(left, key=lambda node: hops.get(node, 0))


def plan_steps(core: Core, order: list[int], links: Collection[int]) -> list[Step]:
    """For these links alone. A node that cannot fail takes no step of its own."""
    ends, first_node = core.graph.ends.tolist(), core.router.links
    undecided = Counter(node for link in links for node in ends[link])
    frontier, steps = [], []
    for part in order:
        if part in links:
            entering = [node for node in ends[part] if node not in frontier]
            frontier += entering
            slots = frontier.index(ends[part][0]), frontier.index(ends[part][1])
            undecided.subtract(ends[part])
        elif part - first_node in undecided and core.may_fail[part]:
            entering, slots = [part - first_node], None
            frontier += entering
        else:
            continue
        kept = [slot for slot, node in enumerate(frontier) if undecided[node]]
        steps.append(Step(part, entering, len(frontier), slots, kept))
        frontier = [frontier[slot] for slot in kept]
    return steps
