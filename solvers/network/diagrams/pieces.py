"""The states of a set of terminals that must all be connected."""

import numpy as np

from ....data.arrays import Bools
from ....models.network.needs import Need
from .layers import FAILS, HOLDS, OPEN
from .steps import Step

_DEAD = -1


class Pieces:
    """For each node of the frontier: the first slot of its piece, and whether that has a terminal.

    The terminals cannot fail.
    """

    def __init__(self, need: Need, steps: list[Step]) -> None:
        self.steps, self.terminals = steps, {need.source, *need.targets}
        self.parts = [step.part for step in steps]
        self.start = np.zeros((2, 0, 1), dtype=np.int16)
        size = max(step.size for step in steps)
        self.state_bytes = size * (4 + size // 4)
        self.all_entered = max(i for i, s in enumerate(steps) if self.terminals & {*s.entering})

    def advance(self, layer: int, states: np.ndarray, works: Bools) -> tuple[np.ndarray, ...]:
        step, old = self.steps[layer], states.shape[1]
        wider = np.empty((2, step.size, len(works)), dtype=np.int16)
        wider[:, :old] = states
        piece, served = wider
        for slot, node in enumerate(step.entering, old):
            piece[slot] = slot if step.slots else np.where(works, slot, _DEAD)
            served[slot] = node in self.terminals
        if step.slots:
            a, b = step.slots
            name = np.minimum(piece[a], piece[b])
            joined = ((piece == piece[a]) | (piece == piece[b])) & works & (name != _DEAD)
            served |= joined & (served[a] | served[b])
            np.copyto(piece, name, where=joined)

        codes = np.full(len(works), OPEN)
        after = wider[:, step.kept]
        for slot in set(range(step.size)).difference(step.kept):
            codes[(served[slot] == 1) & (after[0] != piece[slot]).all(axis=0)] = FAILS
        if layer >= self.all_entered:
            pieces = (served & (piece == np.arange(step.size)[:, None])).sum(axis=0)
            codes[pieces == 1] = HOLDS
        if 0 < len(step.kept) < step.size:
            first = (after[0][:, None] == after[0]).argmax(axis=0)
            np.copyto(after[0], first, where=after[0] != _DEAD, casting="unsafe")
        return after, codes
