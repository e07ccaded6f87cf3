"""State probabilities at a given time, from sums and products of positive numbers alone."""

import math

import numpy as np

from ...data.arrays import Floats
from ...data.crossing.types import Chain

_TERMS = 14
_MOST_TICKS = 200_000
_NEGLIGIBLE = 1e-150
"""Products of smaller numbers are subnormal, which makes a processor many times slower."""


def probabilities_at(chain: Chain, start: int, hours: float) -> Floats:
    """Uniformisation: a clock ticks at a steady rate, and at each tick the state may change."""
    leaving = chain.leaving
    clock = float(leaving.max())
    if clock * hours == 0:
        return np.eye(1, chain.size, start)[0]
    stay, move = (clock - leaving) / clock, chain.rates / clock
    ticks = clock * hours
    if ticks < _MOST_TICKS and ticks * (len(move) + 1000) < chain.size**3 / 5:
        return _tick_by_tick(chain, start, stay, move, ticks)
    step = np.diag(stay)
    np.add.at(step, (chain.origins, chain.targets), move)
    return _by_squaring(step, ticks)[start]


def _tick_by_tick(chain: Chain, start: int, stay: Floats, move: Floats, ticks: float) -> Floats:
    likeliest, last = int(ticks), int(ticks + 30 * math.sqrt(ticks)) + 120
    fewer = np.cumprod(np.arange(likeliest, 0, -1) / ticks)[::-1]
    more = np.cumprod(ticks / np.arange(likeliest + 1, last))
    now, total = np.eye(1, chain.size, start)[0], np.zeros(chain.size)
    for weight in np.concatenate([fewer, [1], more]):
        if weight > _NEGLIGIBLE:
            total += weight * now
        now = now * stay + np.bincount(chain.targets, now[chain.origins] * move, chain.size)
        now[now < _NEGLIGIBLE] = 0
    return total / total.sum()


def _by_squaring(step: Floats, ticks: float) -> Floats:
    """The work grows with the logarithm of the ticks, so stiffness costs little."""
    # At least as many slices as states, so that the short series misses no far state.
    halvings = math.ceil(math.log2(max(ticks, len(step)))) + 2
    step = step * math.ldexp(ticks, -halvings)
    moved = same = np.eye(len(step))
    for term in range(_TERMS, 0, -1):
        moved = same + step @ moved / term
    for _ in range(halvings):
        earlier, moved = moved, moved @ moved
        # Or an error in a row's sum would double with each squaring.
        moved /= moved.sum(axis=1, keepdims=True)
        moved[moved < _NEGLIGIBLE] = 0
        if np.allclose(moved, earlier, rtol=1e-14, atol=0):
            break
    return moved
