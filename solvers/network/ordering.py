"""Finds an order of a block's nodes that keeps the frontier narrow.

The frontier is the nodes already taken that have a neighbour still to come. A sweep's work grows
about threefold with each of them.
"""

import time
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ...models.network.needs import TooHardError
from .frontier_kernel import SLOTS
from .reductions import Block

_HOPELESS = 1e14
_GROWTH = [3.0**width for width in range(SLOTS)] + [_HOPELESS]
# How the states multiply once no terminal, one, or several have been taken.
_TERMINAL_FACTOR = (1, 2.5, 5)
# Estimated work of a sweep that takes as long as the search does over one node of one order.
_WORK_PER_MOVE = 6000
_WIDEST_BEAM = 256
# Beyond this, the search's sets of nodes would take too much memory.
_MOST_NODES = 5000
_ROUNDS = 8

Neighbours = list[list[int]]


def sweep_order(block: Block, deadline: float, state_cost: float = 1) -> list[int]:
    """Searches for about as long as the best order so far would take to sweep, or less.

    `state_cost` is the work on one state, as a multiple of that for plain connectivity.
    """
    nodes = _by_shape(block, deadline)
    number = {node: index for index, node in enumerate(nodes)}
    neighbours = [sorted(number[other] for other in block.links[node]) for node in nodes]
    terminals = sorted(number[node] for node in block.terminals)
    search = _Search(neighbours, terminals, deadline)

    far = list(_distances(neighbours, terminals[0]))[-1]
    starts = [list(_distances(neighbours, far))[-1], far, *terminals[:2]]
    # Breadth first from a corner crosses a grid by its diagonals, which is hard to better.
    orders = [list(_distances(neighbours, start)) for start in dict.fromkeys(starts)]
    work, best = min((search.work(order), order) for order in orders)
    moves, beam = 0, 1
    while beam <= (_WIDEST_BEAM if work < _HOPELESS else 16) and len(nodes) <= _MOST_NODES:
        spread = range(beam % len(nodes), len(nodes), len(nodes) // 4 + 1)
        for start in dict.fromkeys([best[-1], *starts, *spread]):
            moves += beam * len(nodes)
            if moves * _WORK_PER_MOVE > work * state_cost:
                return [nodes[index] for index in best]
            if order := search.beam(start, beam, min(work, _HOPELESS)):
                work, best = min((work, best), *((search.work(o), o) for o in (order, order[::-1])))
        beam *= 4
    return [nodes[index] for index in best]


def _by_shape(block: Block, deadline: float) -> list[int]:
    """Sorts nodes by their place in the network, so that no tie is broken by their numbers."""
    nodes = list(block.links)
    number = {node: index for index, node in enumerate(nodes)}
    neighbours = [[number[other] for other in block.links[node]] for node in nodes]
    colours = [int(node in block.terminals) for node in nodes]
    for _ in range(_ROUNDS):
        for _ in range(_ROUNDS):
            if time.monotonic() > deadline:
                raise TooHardError
            before = len(set(colours))
            colours = [
                hash((colour, *sorted([colours[other] for other in around])))
                for colour, around in zip(colours, neighbours, strict=True)
            ]
            if len(set(colours)) in (before, len(nodes)):
                break
        alike = [(count, colour) for colour, count in Counter(colours).items() if count > 1]
        if not alike:
            break
        # Nodes still alike are nearly always mirror images, so it matters not which is picked.
        distance = _distances(neighbours, colours.index(min(alike)[1]))
        colours = [hash((colour, distance[index])) for index, colour in enumerate(colours)]
    return sorted(nodes, key=lambda node: (len(block.links[node]), colours[number[node]]))


def _distances(neighbours: Neighbours, start: int) -> dict[int, int]:
    """In links, listed breadth first."""
    distance, queue = {start: 0}, [start]
    for node in queue:
        for other in neighbours[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
    return distance


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _step_work(width: int, terminals: int) -> float:
    return _GROWTH[min(width, SLOTS)] * _TERMINAL_FACTOR[min(terminals, 2)]


class _Search:
    """Sets of nodes are the bits of an integer."""

    def __init__(self, neighbours: Neighbours, terminals: list[int], deadline: float) -> None:
        self.neighbours, self.deadline = neighbours, deadline
        # Where every node is a terminal, taking one adds no states.
        self.terminals = set(terminals) if len(terminals) < len(neighbours) else set()

    @cached_property
    def around(self) -> list[int]:
        return [sum(1 << other for other in around) for around in self.neighbours]

    def work(self, order: list[int]) -> float:
        to_come = [len(around) for around in self.neighbours]
        total, width, terminals, taken = 0.0, 0, 0, set()
        for node in order:
            taken.add(node)
            terminals += node in self.terminals
            width += to_come[node] > 0
            for other in self.neighbours[node]:
                to_come[other] -= 1
                width -= to_come[other] == 0 and other in taken
            total += _step_work(width, terminals)
        return total

    def beam(self, start: int, beam: int, to_beat: float) -> list[int] | None:
        """Grows the `beam` most promising orders together, a node at a time."""
        around, terminals = self.around, sum(1 << node for node in self.terminals)
        # Promise, work so far, nodes taken, frontier, nodes next to it, and the order as a chain.
        partial: list[tuple[float, float, int, int, int, Any]] = [
            (0.0, 0.0, 1 << start, 1 << start, around[start], (start, None))
        ]
        for _ in range(len(around) - 1):
            grown = {}
            for _, work, taken, frontier, outside, chain in partial:
                for node, closed in self._moves(taken, frontier, outside):
                    now = taken | 1 << node
                    front, out = (frontier | 1 << node) & ~closed, (outside | around[node]) & ~now
                    step = _step_work(front.bit_count(), (now & terminals).bit_count())
                    total = work + step
                    if total < (grown[now][1] if now in grown else to_beat):
                        promise = total + step * (2 + out.bit_count())
                        grown[now] = (promise, total, now, front, out, (node, chain))
            if not grown or time.monotonic() > self.deadline:
                return None
            partial = sorted(grown.values())[:beam]
        order, chain = [], partial[0][-1]
        while chain:
            node, chain = chain
            order.append(node)
        return order[::-1]

    def _moves(self, taken: int, frontier: int, outside: int) -> list[tuple[int, int]]:
        """Nodes worth taking next, each with those that then leave the frontier."""
        around, rest = self.around, ~taken
        closes: dict[int, int] = {}
        for node in _members(frontier):
            left = around[node] & rest
            if left.bit_count() == 1:
                last = left.bit_length() - 1
                closes[last] = closes.get(last, 0) | 1 << node
        candidates = list(_members(outside))
        for node in candidates:
            if not around[node] & rest:
                closes[node] = closes.get(node, 0) | 1 << node
        # A node that does not widen the frontier is seldom worth putting off.
        return list(closes.items()) or [(node, 0) for node in candidates]
