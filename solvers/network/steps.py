"""Turns an order of nodes into the steps of a sweep, and gives each frontier node a slot."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from ...models.network.needs import TooHardError
from .frontier_kernel import HANDOVER, LINK, NODE, SLOTS
from .reductions import Block


class Step(NamedTuple):
    kind: int
    a: int
    b: int
    new_marks: int = 0
    a_leaves: int = 0
    b_leaves: int = 0
    all_terminals_in: int = 0


def sweep_steps(block: Block, order: list[int]) -> Iterator[tuple[int, Step, bool]]:
    """Each step, after its part of the formula and before whether one outcome changes no state."""
    to_come = {node: len(around) for node, around in block.links.items()}
    free, slots = list(range(SLOTS)), {}
    terminals_left, new_marks = len(block.terminals), 0
    for node in order:
        terminal = int(node in block.terminals)
        terminals_left -= terminal
        all_in = int(not terminals_left)
        earlier = [other for other in block.links[node] if other in slots]
        # Links that let a node leave go first.
        earlier.sort(key=lambda other: (to_come[other], slots[other]))
        if earlier and to_come[earlier[0]] == 1 and not new_marks:
            other = earlier.pop(0)
            slot = slots[node] = slots.pop(other)
            to_come[node] -= 1
            step = Step(HANDOVER, slot, slot, terminal, all_terminals_in=all_in)
            yield block.links[node][other], step, not terminal or other in block.terminals
        elif free:
            slot = slots[node] = heappop(free)
            new_marks |= terminal << slot
        else:
            raise TooHardError
        if not terminal:
            yield node, Step(NODE, slot, slot), True
        for other in earlier:
            to_come[node] -= 1
            to_come[other] -= 1
            leaves = int(not to_come[node]), int(not to_come[other])
            step = Step(LINK, slot, slots[other], new_marks, *leaves, all_in)
            yield block.links[node][other], step, not (new_marks or any(leaves))
            new_marks = 0
            for end in (node, other):
                if not to_come[end]:
                    heappush(free, slots.pop(end))
