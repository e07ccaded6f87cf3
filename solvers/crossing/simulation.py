"""A long-run probability by regenerative simulation with importance sampling.

A cycle runs from the busiest state until it is entered again. A share of time is the ratio of two
mean times in a cycle, and each has its own cycles, steered to where that time is spent. A path's
likelihood ratio undoes the steering, so a poor guide widens the interval but adds no bias.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...data.arrays import Floats
from ...data.crossing.types import Chain
from .elimination import eliminate
from .long_run import Share

_TRIAL_CYCLES, _MOST_CYCLES = 500, 100_000
_LONGEST_CYCLE, _MOVES = 50_000, 5e6
_SPENT = 0.05
_NORMAL_95 = 1.959964


@dataclass(frozen=True)
class Estimate:
    probability: float
    low: float
    high: float
    """The ends of the 95% confidence interval."""
    cycles: int


def simulate(shares: Sequence[Share], seed: int) -> Estimate | None:
    """The product of the shares, or None if a cycle takes too many moves to play."""
    random = np.random.default_rng(seed)
    value, variance, cycles = 1.0, 0.0, 0
    for share in shares:
        chain = share.part.chain
        solved = eliminate(chain, int((share.part.probabilities * chain.leaving).argmax()))
        means = []
        for reward in share.rewards():
            times = cycle_times(
                chain, int(solved.order[0]), reward, solved.until_root(reward), random
            )
            if times is None or not times.mean() > 0:
                return None
            means.append(float(times.mean()))
            variance += float((times / means[-1]).var(ddof=1)) / len(times)
            cycles += len(times)
        value *= means[0] / means[1]
    spread = math.exp(_NORMAL_95 * math.sqrt(variance))
    return Estimate(min(value, 1), min(value / spread, 1), min(value * spread, 1), cycles)


def cycle_times(
    chain: Chain, root: int, reward: Floats, guide: Floats, random: np.random.Generator
) -> Floats | None:
    """Each cycle's weighted reward. `guide` guesses what is still to come from each state."""
    stay = 1 / chain.leaving
    pull = chain.rates * ((reward * stay)[chain.origins] + guide[chain.targets])
    moves = np.flatnonzero(pull > 0)
    moves = moves[np.argsort(chain.origins[moves], kind="stable")]
    origins, targets = chain.origins[moves], chain.targets[moves]
    steered = pull[moves] / np.bincount(origins, pull[moves])[origins]
    likelihood = chain.rates[moves] * stay[origins] / steered
    # One search picks every cycle's move: the moves of a state fill one unit of this ladder.
    ladder, has_moves = np.cumsum(steered), np.bincount(origins, minlength=chain.size) > 0
    floor, last = np.cumsum(has_moves) - 1, np.searchsorted(origins, range(chain.size), "right") - 1
    first = np.searchsorted(origins, range(chain.size))
    spent = _SPENT * stay[root] * pull[chain.origins == root].sum()

    def play(count: int, longest: int) -> tuple[Floats | None, int]:
        totals, weights, played = np.zeros(count), np.ones(count), 0
        going, at = np.arange(count), np.full(count, root)
        for _ in range(longest):
            totals[going] += weights * reward[at] * random.exponential(stay[at])
            drawn = np.searchsorted(ladder, floor[at] + random.random(len(at)), "right")
            move = drawn.clip(first[at], last[at])
            played += len(at)
            at, weights = targets[move], weights * likelihood[move]
            # Steering may bar the way back, so spent cycles end by lot and survivors weigh more.
            survival = np.minimum(weights * guide[at] / spent, 1)
            on = (at != root) & has_moves[at] & (random.random(len(at)) < survival)
            going, at, weights = going[on], at[on], weights[on] / survival[on]
            if not len(going):
                return totals, played
        return None, played

    trial, played = play(_TRIAL_CYCLES, _LONGEST_CYCLE) if has_moves[root] else (None, 0)
    if trial is None:
        return None
    count = min(int(_MOVES * _TRIAL_CYCLES / played), _MOST_CYCLES)
    return play(count, 4 * _LONGEST_CYCLE)[0] if count > _TRIAL_CYCLES else trial
