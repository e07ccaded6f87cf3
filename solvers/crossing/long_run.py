"""Where any chain spends its time in the long run, and how that hangs on each rate."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...data.arrays import Floats, Ints
from ...data.crossing.types import Chain
from .elimination import Elimination, eliminate
from .graph import closed_classes, neighbours, reach

_LEAST_AT_ROOT = 1e-50


@dataclass(frozen=True, eq=False)
class Part:
    """A chain in which every state leads to every other, made from some moves of a larger one."""

    chain: Chain
    moves: Ints
    """The numbers, in the larger chain, of its first moves. Any others are added restarts."""

    @cached_property
    def elimination(self) -> Elimination:
        return eliminate(self.chain)

    @cached_property
    def probabilities(self) -> Floats:
        return self.elimination.probabilities()


@dataclass(frozen=True, eq=False)
class Share:
    """The time in `state`, as a share of that in the first `among` states of a part."""

    part: Part
    state: int
    among: int

    def rewards(self) -> tuple[Floats, Floats]:
        states = np.arange(self.part.chain.size)
        return (states == self.state).astype(float), (states < self.among).astype(float)

    def elasticities(self) -> Floats:
        chain, chances, solved = self.part.chain, self.part.probabilities, self.part.elimination
        if chances[solved.order[0]] < _LEAST_AT_ROOT:
            solved = eliminate(chain, int(chances.argmax()))
        position = np.argsort(solved.order)
        with np.errstate(all="ignore"):
            above, below = (solved.earned(each / (each @ chances)) for each in self.rewards())
            gaps = solved.differences(above - below)
            gains = gaps[position[chain.targets], position[chain.origins]]
            return (chances[chain.origins] * chain.rates * gains)[: len(self.part.moves)]


class LongRun:
    def __init__(self, chain: Chain, start: int) -> None:
        self.chain, self.classes = chain, closed_classes(chain, start)
        self._parts = [_part(chain, members) for members in self.classes]
        self._way_in = _restarting(chain, start, self.classes) if len(self.classes) > 1 else None
        weights = self._way_in.probabilities[: len(self.classes)] if self._way_in else np.ones(1)
        self.probabilities = np.zeros(chain.size)
        for members, part, weight in zip(self.classes, self._parts, weights, strict=True):
            self.probabilities[members] = part.probabilities * (weight / weights.sum())

    def entries_per_hour(self, state: int) -> float:
        into = self.chain.targets == state
        return float(self.probabilities[self.chain.origins[into]] @ self.chain.rates[into])

    def factors(self, state: int) -> list[Share]:
        """Shares whose product is a state's probability. None is needed if that must be 0 or 1."""
        shares = []
        for number, (members, part) in enumerate(zip(self.classes, self._parts, strict=True)):
            if state in members and len(members) > 1:
                shares.append(Share(part, members.index(state), len(members)))
            if state in members and self._way_in:
                shares.append(Share(self._way_in, number, len(self.classes)))
        return shares

    def elasticities(self, state: int) -> Floats:
        """Of the state's probability, to each rate. NaN if the probability is 0."""
        if self.probabilities[state] == 0:
            return np.full(len(self.chain.rates), np.nan)
        found = np.zeros(len(self.chain.rates))
        for share in self.factors(state):
            found[share.part.moves] += share.elasticities()
        return found


def first_entry(chain: Chain, start: int, state: int) -> tuple[float, float]:
    """The chance of ever entering `state`, and the mean hours until then: infinite if unsure."""
    if start == state:
        return 1.0, 0.0
    stopped = replace(chain, rates=np.where(chain.origins == state, 0, chain.rates))
    classes = closed_classes(stopped, start)
    if [state] not in classes:
        return 0.0, math.inf
    chances = _restarting(stopped, start, classes).probabilities
    hit = float(chances[classes.index([state])])
    if len(classes) > 1:
        return hit / float(chances[: len(classes)].sum()), math.inf
    return 1.0, float(chances[1:].sum()) / hit if hit else math.inf


def _part(chain: Chain, members: list[int]) -> Part:
    number = np.full(chain.size, -1)
    number[members] = range(len(members))
    moves = np.flatnonzero((number[chain.origins] >= 0) & (chain.rates > 0))
    ends = number[chain.origins[moves]], number[chain.targets[moves]]
    return Part(Chain(len(members), *ends, chain.rates[moves]), moves)


def _restarting(chain: Chain, start: int, classes: list[list[int]]) -> Part:
    """Each closed class becomes one state, numbered first, that leads to `start` after an hour."""
    number, count = np.full(chain.size, -1), len(classes)
    for position, members in enumerate(classes):
        number[members] = position
    passing = [state for state in reach(neighbours(chain), start) if number[state] < 0]
    number[passing] = range(count, count + len(passing))
    moves = np.flatnonzero((number[chain.origins] >= count) & (chain.rates > 0))
    restarted = Chain(
        count + len(passing),
        np.append(number[chain.origins[moves]], np.arange(count)),
        np.append(number[chain.targets[moves]], np.full(count, number[start])),
        np.append(chain.rates[moves], np.ones(count)),
    )
    return Part(restarted, moves)
