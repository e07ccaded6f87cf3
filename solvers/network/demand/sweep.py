"""One frontier sweep that follows every passenger.

Beside each state's chance it carries `waiting`, the passengers in each group by the node still to
come that they want, and `parted`, the passengers with an end in each of two groups. They arrive
when their groups join, and are cut off when one leaves the frontier. All this is linear, so one
pass back gives every importance.
"""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from ....data.arrays import Floats, Ints
from ....data.network.graph import Graph
from ....models.network.needs import Effort, TooHardError
from ..paths import part_failures
from .order import Around, node_order
from .stages import Stage, plan_steps, stages

# The first row of `waiting` is cut off too.
_CUT, _ARRIVED, _FIRST_OPEN = 0, 1, 2
_WORKING_COPIES = 8

Layer = tuple[Floats, Floats, Floats]
"""The chances, `waiting` and `parted`; or on the way back, the loss from a unit of each."""


@dataclass(frozen=True, eq=False)
class _Targets:
    """Where each entry of a layer goes, by outcome."""

    waiting: Ints
    parted: Ints
    starting: Ints
    """For a new node: by state, the row for its own passengers."""
    ending: Ints
    """And by row, the entry of `parted` for those who want it."""


class PairSweep:
    """`loss` is the weight of the pairs that are cut off. May raise TooHardError."""

    def __init__(
        self, graph: Graph, around: Around, weights: Floats, importance: bool, effort: Effort
    ) -> None:
        self._deadline = time.monotonic() + effort.seconds
        self._order = node_order(around, self._deadline)
        self._weights = weights[np.ix_(self._order, self._order)]
        self._failure = part_failures(graph)
        steps = plan_steps(around, self._order, len(graph.ends))
        self._width = width = 1 + max(max(step.slots) for step in steps)
        self._first, self._second = np.triu_indices(width, 1)
        self._pair = np.zeros((2 * width + 1, 2 * width + 1), np.intp)
        self._pair[self._first, self._second] = np.arange(len(self._first))
        self._pair += np.transpose(self._pair)
        # Only every so many layers are kept. The pass back works out those between again.
        self._stride = math.isqrt(len(steps))
        self._stages = self._within(
            effort.megabytes * 1e6, stages(steps, width, self._failure, importance), importance
        )
        layer = np.ones(1), np.zeros((1, len(self._order))), np.zeros(2 + len(self._first))
        self._kept: list[Layer] = []
        for number in range(len(steps)):
            if importance and number % self._stride == 0:
                self._kept.append(layer)
            layer = self._forward(number, layer, self._targets(number))
        self._last, self.loss = layer, float(layer[2][_CUT])

    def add_importances(self, gains: Floats, apart: Floats) -> None:
        """Adds to `gains`, by part, and fills `apart` with the chance that a pair is cut off."""
        worth = np.zeros(1), np.zeros((1, 0)), np.zeros_like(self._last[2])
        worth[2][_CUT] = 1
        while self._kept:
            layer, start = self._kept.pop(), len(self._kept) * self._stride
            stretch = []
            for number in range(start, min(start + self._stride, len(self._stages))):
                stretch.append((number, layer, targets := self._targets(number)))
                layer = self._forward(number, layer, targets)
            for number, layer, targets in reversed(stretch):
                worth = self._backward(self._stages[number], layer, targets, worth, gains, apart)

    def _within(self, most: float, planned: Iterable[Stage], importance: bool) -> list[Stage]:
        """Gives up before the costly part, if that would not fit."""
        found, held, to_come = [], 0, len(self._order)
        for stage in planned:
            to_come -= len(stage.step.slots) == 1
            size = 8 * int(stage.leaders.sum()) * to_come + 8 * stage.leaders.size * self._width
            held += stage.children.nbytes + stage.moves.nbytes + stage.leaders.nbytes
            held += importance * size / self._stride
            if held + size * (_WORKING_COPIES + importance * self._stride) > most:
                raise TooHardError
            self._mind_the_time()
            found.append(stage)
        return found

    def _mind_the_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise TooHardError

    def _targets(self, number: int) -> _Targets:
        self._mind_the_time()
        stage, none = self._stages[number], self._width
        earlier = self._stages[number - 1].leaders if number else np.zeros((1, none), bool)
        state, group = np.nonzero(earlier)
        rows = np.zeros((len(stage.leaders), 2 * none + 1), np.intp)
        rows[:, :none][stage.leaders] = np.arange(1, stage.leaders.sum() + 1)

        def entries(children: Ints, a: Ints, b: Ints) -> Ints:
            found = _FIRST_OPEN + children * len(self._first) + self._pair[a, b]
            found[np.maximum(a, b) >= none] = _CUT
            found[(a == b) & (a != none)] = _ARRIVED
            return found.reshape(2, -1)

        children, moves, cut = stage.children, stage.moves, [[_CUT]] * 2
        moved, own = moves[:, state, group], moves[:, :, stage.step.slots[0]]
        pairs = entries(children[..., None], moves[..., self._first], moves[..., self._second])
        return _Targets(
            np.hstack([cut, rows[children[:, state], moved]]),
            np.hstack([[[_CUT, _ARRIVED]] * 2, pairs]),
            rows[children, own],
            np.hstack([cut, entries(children[:, state], moved, own[:, state])]),
        )

    def _forward(self, number: int, layer: Layer, to: _Targets) -> Layer:
        stage, (chances, waiting, parted) = self._stages[number], layer
        odds = np.array([self._failure[stage.step.part], 1 - self._failure[stage.step.part]])
        states, rows, old = len(stage.leaders), 1 + int(stage.leaders.sum()), len(waiting)

        def spread(targets: Ints, amounts: Floats, size: int) -> Floats:
            return np.bincount(targets.ravel(), np.outer(odds, amounts).ravel(), size).astype(float)

        parted = spread(to.parted, parted, _FIRST_OPEN + states * len(self._first))
        columns = np.tile(odds, old), to.waiting.T.ravel(), np.arange(0, 2 * old + 1, 2)
        carry = csc_array(columns, shape=(rows, old))
        if len(stage.step.slots) == 2:
            return spread(stage.children, chances, states), carry @ waiting, parted
        place = len(self._order) - waiting.shape[1]
        parted += spread(to.ending, waiting[:, 0], len(parted))
        waiting = carry @ waiting[:, 1:]
        starting = spread(to.starting, chances, rows)
        used = np.flatnonzero(starting)
        waiting[used] += np.outer(starting[used], self._weights[place, place + 1 :])
        return spread(stage.children, chances, states), waiting, parted

    def _backward(
        self, stage: Stage, layer: Layer, to: _Targets, worth: Layer, gains: Floats, apart: Floats
    ) -> Layer:
        part = stage.step.part
        odds = np.array([self._failure[part], 1 - self._failure[part]])
        chances, waiting = worth[0][stage.children], worth[1][to.waiting]
        if len(stage.step.slots) == 1:
            place = len(self._order) - layer[1].shape[1]
            node, later = self._order[place], self._order[place + 1 :]
            chances += (worth[1] @ self._weights[place, place + 1 :])[to.starting]
            shares = np.bincount(
                to.starting.ravel(), np.outer(odds, layer[0]).ravel(), len(worth[1])
            )
            apart[node, later] = apart[later, node] = shares @ worth[1]
            waiting = np.concatenate([worth[2][to.ending][..., None], waiting], axis=2)
        mixed = []
        for amounts, (failed, working) in zip(
            layer, (chances, waiting, worth[2][to.parted]), strict=True
        ):
            gains[part] += np.einsum("i,i", amounts.ravel(), (failed - working).ravel())
            mixed.append(odds[0] * failed + odds[1] * working)
        return mixed[0], mixed[1], mixed[2]
