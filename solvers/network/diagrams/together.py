"""The states of several needs at once: where each stands in its own diagram."""

import numpy as np

from ....data.arrays import Bools
from .layers import FAILS, HOLDS, OPEN, UNKNOWN, Diagram, Layer


class Together:
    def __init__(self, diagrams: list[Diagram], order: list[int]) -> None:
        self.moves: dict[int, list[tuple[int, np.ndarray]]] = {}
        for row, diagram in enumerate(diagrams):
            for part, failed, working in _smallest(diagram):
                table = np.array([[*range(OPEN)]] * 2, dtype=np.int32)
                table = np.concatenate([table, [failed, working]], axis=1)
                self.moves.setdefault(part, []).append((row, table))
        self.parts = [part for part in order if part in self.moves]
        self.start = np.full((len(diagrams), 1), OPEN, dtype=np.int32)
        self.state_bytes = self.start.nbytes

    def advance(self, layer: int, states: np.ndarray, works: Bools) -> tuple[np.ndarray, ...]:
        for row, table in self.moves[self.parts[layer]]:
            states[row] = table[works.astype(np.intp), states[row]]
        ended = [(states == FAILS).any(0), (states == UNKNOWN).any(0), (states == HOLDS).all(0)]
        return states, np.select(ended, [FAILS, UNKNOWN, HOLDS], OPEN)


def _smallest(diagram: Diagram) -> list[Layer]:
    """Merges the states that have the same future, and ends those whose end is settled."""
    codes, layers = np.arange(OPEN), []
    for part, failed, working in diagram.layers[:0:-1]:
        failed, working = codes[failed], codes[working]
        settled = (failed == working) & (failed < OPEN)
        pairs, same = np.unique((failed << 32 | working)[~settled], return_inverse=True)
        codes = np.concatenate([np.arange(OPEN), failed])
        codes[OPEN:][~settled] = OPEN + same
        if len(pairs):
            layers.append(Layer(part, *np.array([pairs >> 32, pairs & 0xFFFFFFFF], np.int32)))
    part, failed, working = diagram.layers[0]
    layers.append(Layer(part, codes[failed].astype(np.int32), codes[working].astype(np.int32)))
    return layers[::-1]
