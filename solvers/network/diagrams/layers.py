"""A decision diagram with a layer for each part: growing it, and reading chances from it."""

from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ....data.arrays import Bools, Floats
from ..core import Core

# Where a branch leads. OPEN + i is the next layer's state i.
FAILS, HOLDS, UNKNOWN, OPEN = range(4)

_FEW_STATES = 1000
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


class Machine(Protocol):
    """Remembers what matters of the parts decided so far. The last axis runs over states."""

    parts: list[int]
    start: np.ndarray
    state_bytes: int

    def advance(self, layer: int, states: np.ndarray, works: Bools) -> tuple[np.ndarray, ...]:
        """The next states, and for each of them FAILS, HOLDS, UNKNOWN or OPEN."""
        ...


class Layer(NamedTuple):
    part: int
    failed: NDArray[np.int32]
    working: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Diagram:
    """It starts at the first layer's only state."""

    layers: list[Layer]
    complete: bool
    """No branch leads to UNKNOWN."""

    def chances(self, failure: Floats) -> Floats:
        """Of ending at FAILS, HOLDS and UNKNOWN."""
        mass = np.array([0, 0, 0, 1.0])
        for layer in self.layers:
            mass = _flow(layer, mass, failure[layer.part])
        return mass[:OPEN]

    def values(self, failure: Floats, ends: list[float]) -> list[Floats]:
        """Before each layer and after the last, the mean over the ends that each code leads to."""
        values = [np.array(ends, dtype=float)]
        for part, failed, working in reversed(self.layers):
            mean = failure[part] * values[-1][failed] + (1 - failure[part]) * values[-1][working]
            values.append(np.concatenate([ends, mean]))
        return values[::-1]

    def importance(self, failure: Floats, unknown_holds: float = 0.0) -> Floats:
        fails, holds, _ = self.chances(failure)
        # Differences of the smaller chance keep more digits.
        shift = float(fails < holds)
        values = self.values(failure, [-shift, 1 - shift, unknown_holds - shift])
        mass, importance = np.array([0, 0, 0, 1.0]), np.zeros(len(failure))
        for layer, value in zip(self.layers, values[1:], strict=True):
            importance[layer.part] = mass[OPEN:] @ (value[layer.working] - value[layer.failed])
            mass = _flow(layer, mass, failure[layer.part])
        return importance.clip(0, 1)


def _flow(layer: Layer, mass: Floats, failure: float) -> Floats:
    codes = np.concatenate([np.arange(OPEN), layer.failed, layer.working])
    moved = np.concatenate([mass[:OPEN], mass[OPEN:] * failure, mass[OPEN:] * (1 - failure)])
    return np.bincount(codes, moved).astype(float, copy=False)


def grow(machine: Machine, core: Core, widest: int, room: int, deadline: float) -> Diagram:
    """Keeps the likeliest states: at most `widest` in a layer, and `room` in all."""
    states, weight = machine.start, np.ones(1)
    layers, complete = [], True
    for index, part in enumerate(machine.parts):
        count = len(weight)
        branches = [False] * core.may_fail[part] + [True] * core.may_work[part]
        works = np.repeat(branches, count)
        states, codes = machine.advance(index, np.concatenate([states] * len(branches), -1), works)
        codes = codes.astype(np.int32)
        if index == len(machine.parts) - 1:
            codes[codes == OPEN] = FAILS
        going_on = np.flatnonzero(codes == OPEN)
        first, same = _distinct(states.take(going_on, axis=-1))
        # An outcome with no chance is followed only for an importance, which needs it kept.
        failure = core.failure[part] if 0 < core.failure[part] < 1 else 0.01
        shares = [failure, 1 - failure] if len(branches) == 2 else [1]
        weight = np.bincount(same, np.outer(shares, weight).ravel()[going_on])
        most = min(widest, room // 8) if monotonic() < deadline else 0
        if len(first) > most:
            likeliest = np.argsort(-weight, kind="stable")[:most]
            places = np.full(len(first), UNKNOWN - OPEN)
            places[likeliest] = np.arange(most)
            first, same, weight = first[likeliest], places[same], weight[likeliest]
        codes[going_on] += same
        complete = complete and not (codes == UNKNOWN).any()
        layers.append(Layer(part, codes[:count], codes[-count:]))
        if not len(first):
            break
        states = states.take(going_on[first], axis=-1)
        room -= len(first)
    return Diagram(layers, complete)


def _distinct(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A place where each distinct state stands, and which of them each state is."""
    if not states.size:
        return np.zeros(0, dtype=np.intp), np.zeros(0, dtype=np.intp)
    rows = states.reshape(-1, states.shape[-1])
    if rows.shape[1] > _FEW_STATES:
        # Sorting hashes is far quicker than sorting bytes. The check rules out a collision.
        rows = rows[rows.min(axis=1) < rows.max(axis=1)]
        hashes = np.zeros(rows.shape[1], dtype=np.uint64)
        for row in rows:
            np.add(hashes, row, out=hashes, dtype=np.uint64, casting="unsafe")
            hashes *= _SCRAMBLE
        distinct, same = np.unique(hashes, return_inverse=True)
        first = np.empty(len(distinct), dtype=np.intp)
        first[same] = np.arange(len(same))
        if np.array_equal(rows.take(first[same], axis=1), rows):
            return first, same
    keys = np.ascontiguousarray(rows.T).view(f"V{len(rows) * rows.itemsize}").ravel()
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    return first, same
