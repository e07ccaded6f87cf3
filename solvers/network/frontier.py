"""The frontier method: takes links in turn, and merges the cases that look alike from there on."""

import time
from collections.abc import Callable
from heapq import heappop, heappush
from math import fsum
from typing import Any, NamedTuple

import numpy as np

from ...models.network.needs import Effort, TooHardError
from ..compiled import compiled, is_loaded
from .formula import Formula
from .frontier_kernel import APART, CUT, FIRST_OPEN, JOINED, SLOTS, advance
from .ordering import sweep_order
from .reductions import Block

# Plain Python gets through this many states in less time than numba takes to load.
PLAIN_STATES = 30_000
# A process that asks many small questions gains from numba in the end.
PLAIN_STATES_PER_PROCESS = 500_000
_STATES_PER_CALL = 500_000


class Step(NamedTuple):
    """Decides the link between slots `a` and `b`, or the node in that slot if they are the same."""

    a: int
    b: int
    new_marks: int = 0
    a_leaves: int = 0
    b_leaves: int = 0
    all_terminals_in: int = 0


class Sweeper:
    """Sweeps the blocks of one question, within one allowance of time and memory."""

    _plain_in_process = 0

    def __init__(self, effort: Effort, importance: bool, say: Callable[[str], None]) -> None:
        self.deadline = time.monotonic() + effort.seconds
        self.bytes = effort.megabytes * 1e6
        self.importance, self.say = importance, say
        self._plain = 0

    def sweep(self, block: Block, formula: Formula) -> int:
        """Adds to `formula` the part that works when the block connects its terminals."""
        if time.monotonic() > self.deadline:
            raise TooHardError
        steps = self._steps(block, formula)
        states = np.array([[0, 0]] * FIRST_OPEN + [[APART, 0]], np.int64)
        chances = np.array([0.0] * FIRST_OPEN + [1.0])
        cut, joined, layers, kept = [], [], [], 0
        for part, step in steps:
            rows = len(chances)
            bits = (3 * rows).bit_length()
            # A row takes 24 bytes and 8 for its children, and leads to at most two new rows.
            if kept + (32 + 2 * 24) * rows + 4 * 2**bits > self.bytes or bits > 31:
                raise TooHardError(fsum(joined), 1 - fsum(cut))
            children = np.empty((rows, 2), np.int32)
            new_states, new_chances = np.empty((2 * rows, 2), np.int64), np.empty(2 * rows)
            new_chances[:FIRST_OPEN] = 0
            table, count = np.zeros(2**bits, np.int32), FIRST_OPEN
            decision = (tuple(step), formula.works[part], formula.fails[part], self.importance)
            for start in range(FIRST_OPEN, rows, _STATES_PER_CALL):
                if time.monotonic() > self.deadline:
                    raise TooHardError(fsum(joined), 1 - fsum(cut))
                stop = min(start + _STATES_PER_CALL, rows)
                old = (start, stop, states, chances, children)
                new = (new_states, new_chances, count, table, 64 - bits)
                count = self._advance(stop - start, *decision, *old, *new)
                del old, new
            cut.append(float(new_chances[CUT]))
            joined.append(float(new_chances[JOINED]))
            if self.importance:
                layers.append((part, chances[FIRST_OPEN:].copy(), children[FIRST_OPEN:]))
                kept += 16 * rows
            states, chances = new_states[:count], new_chances[:count]
            del table, children
        works, fails = fsum(joined), fsum(cut)
        return formula.add(works, fails, _slopes(layers, formula, works < fails))

    def _advance(self, states: int, *arguments: Any) -> int:
        if not is_loaded(advance):
            self._plain += states
            Sweeper._plain_in_process += states
            if self._plain < PLAIN_STATES and self._plain_in_process < PLAIN_STATES_PER_PROCESS:
                return advance(*arguments)
        waiting, began = not is_loaded(advance), time.monotonic()
        count = compiled(advance, self.say, "the method for large networks")(*arguments)
        if waiting:
            # The first run must not give up on what the second would answer.
            self.deadline += time.monotonic() - began
        return count

    def _steps(self, block: Block, formula: Formula) -> list[tuple[int, Step]]:
        """Each node in turn, then its links to earlier nodes, each with its part of the formula."""
        to_come = {node: len(around) for node, around in block.links.items()}
        free, slots, steps = list(range(SLOTS)), {}, []
        terminals_left, new_marks = len(block.terminals), 0
        for node in sweep_order(block, self.deadline):
            if not free:
                raise TooHardError
            slot = slots[node] = heappop(free)
            if node in block.terminals:
                terminals_left -= 1
                new_marks |= 1 << slot
            elif self.importance or formula.fails[node]:
                steps.append((node, Step(slot, slot)))
            earlier = [other for other in block.links[node] if other in slots]
            # Links that let a node leave go first.
            for other in sorted(earlier, key=lambda other: (to_come[other], slots[other])):
                to_come[node] -= 1
                to_come[other] -= 1
                leaves = int(not to_come[node]), int(not to_come[other])
                step = Step(slot, slots[other], new_marks, *leaves, int(not terminals_left))
                steps.append((block.links[node][other], step))
                new_marks = 0
                for end in (node, other):
                    if not to_come[end]:
                        heappush(free, slots.pop(end))
        return steps


def _slopes(
    layers: list[tuple[int, Any, Any]], formula: Formula, seldom_works: bool
) -> list[tuple[int, float]]:
    """The backward pass. It follows the rarer outcome, whose differences keep their digits."""
    settled = np.zeros(FIRST_OPEN)
    settled[JOINED if seldom_works else CUT] = 1
    outlook, slopes = settled, []
    while layers:
        part, chances, children = layers.pop()
        failed, working = outlook[children[:, 0]], outlook[children[:, 1]]
        gain = working - failed if seldom_works else failed - working
        slopes.append((part, max(0.0, float((chances * gain).sum()))))
        mixed = formula.works[part] * working + formula.fails[part] * failed
        outlook = np.concatenate((settled, mixed))
    return slopes
