"""The elimination of Grassmann, Taksar and Heyman, in blocks.

States are taken out from last to first, and their moves passed on to those that remain. A pivot is
the sum of the rates out, never a difference, so every probability keeps its relative accuracy.
"""

from dataclasses import dataclass

import numpy as np

from ...data.arrays import Floats, Ints
from ...data.crossing.types import Chain
from ...data.errors import InputError
from .graph import neighbours, reach

_BLOCK, _ATTEMPTS = 96, 3
_LEAST_PIVOT = 1e-280


@dataclass(frozen=True, eq=False)
class Elimination:
    order: Ints
    """The state at each position. The first is the root."""
    matrix: Floats
    """As position k was taken out: row k, left of the diagonal, has the chances of where it led,
    and column k, above it, has the rates into it."""
    pivots: Floats

    def by_state(self, values: Floats) -> Floats:
        return values[np.argsort(self.order)]

    def probabilities(self) -> Floats:
        """Exponents are kept apart, since a long chain can span more than a float's range."""
        size = len(self.order)
        digits, powers = np.ones(size), np.zeros(size, np.int32)
        for k in range(1, size):
            sources = np.flatnonzero(self.matrix[:k, k])
            top = powers[sources].max()
            inflow = np.ldexp(digits[sources] * self.matrix[sources, k], powers[sources] - top)
            digits[k], power = np.frexp(inflow.sum() / self.pivots[k])
            powers[k] = top + power
        weights = np.ldexp(digits, powers - powers.max())
        return self.by_state(weights / weights.sum())

    def earned(self, reward: Floats) -> Floats:
        """By position: what an hourly `reward` adds up to until an earlier position is entered."""
        earned = reward[self.order].astype(float)
        for k in range(len(earned) - 1, 0, -1):
            earned[k] = (earned[k] + self.matrix[k, k + 1 :] @ earned[k + 1 :]) / self.pivots[k]
        earned[0] = 0
        return earned

    def until_root(self, reward: Floats) -> Floats:
        """By state: what it adds up to until the root is entered."""
        total = self.earned(reward)
        for k in range(1, len(total)):
            total[k] += self.matrix[k, :k] @ total[:k]
        return self.by_state(total)

    def differences(self, earned: Floats) -> Floats:
        """Entry (k, j) is the total until the root from position k, less that from j.

        Subtracting the totals themselves would lose every digit on a stiff chain.
        """
        size = len(earned)
        gaps = np.zeros((size, size))
        for low in range(1, size, _BLOCK):
            high = min(low + _BLOCK, size)
            known = self.matrix[low:high, :low] @ gaps[:low, :low]
            for k in range(low, high):
                chances = self.matrix[k, :k]
                gaps[k, :low] = earned[k] + known[k - low] + chances[low:] @ gaps[low:k, :low]
                gaps[k, low:k] = earned[k] + chances @ gaps[:k, low:k]
                gaps[:k, k] = -gaps[k, :k]
        return gaps


def eliminate(chain: Chain, root: int = 0) -> Elimination:
    """Every state must lead to every other. A root too hard to get back to is replaced."""
    moves = neighbours(chain)
    for _ in range(_ATTEMPTS):
        order = np.array(reach(moves, root))
        position = np.argsort(order)
        matrix, pivots = np.zeros((chain.size, chain.size)), np.ones(chain.size)
        np.add.at(matrix, (position[chain.origins], position[chain.targets]), chain.rates)
        stuck = _take_out(matrix, pivots)
        if stuck is None:
            return Elimination(order, matrix, pivots)
        root = int(order[stuck])
    raise InputError(
        f"Parts of this chain reach one another less than {_LEAST_PIVOT:g} times an hour, which "
        "is too rare to compute. Study each part alone."
    )


def _take_out(matrix: Floats, pivots: Floats) -> int | None:
    """Works in place. Returns the position whose pivot underflows, if one does."""
    for high in range(len(matrix), 1, -_BLOCK):
        low = max(high - _BLOCK, 1)
        for k in range(high - 1, low - 1, -1):
            done = slice(k + 1, high)
            matrix[k, :k] += matrix[k, done] @ matrix[done, :k]
            matrix[:k, k] += matrix[:k, done] @ matrix[done, k]
            pivots[k] = matrix[k, :k].sum()
            if pivots[k] < _LEAST_PIVOT:
                return k
            matrix[k, :k] /= pivots[k]
        into, onward = matrix[:low, low:high], matrix[low:high, :low]
        first = int(into.any(axis=1).argmax())  # Spares the empty rows of a banded chain.
        matrix[first:low, :low] += into[first:] @ onward
    return None
