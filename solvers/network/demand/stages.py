"""The states of a sweep: how the nodes on its frontier are grouped, after each link or node."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....data.arrays import Floats, Ints
from ....models.network.needs import TooHardError
from ..frontier_kernel import SLOTS
from .order import Around


@dataclass(frozen=True)
class Step:
    part: int
    slots: tuple[int, ...]
    """That of a node, or those of a link's ends."""
    leaving: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Stage:
    """A group is known by its lowest slot. The number after the last slot stands for no group."""

    step: Step
    children: Ints
    """By outcome (failed, working) and earlier state."""
    moves: Ints
    """By outcome, earlier state and slot: the group that the slot's node ends up in. Groups that
    leave the frontier have numbers above that for no group, as trips within them still arrive."""
    leaders: np.ndarray
    """By new state and slot: whether a group has that number."""


def plan_steps(around: Around, order: list[int], links: int) -> list[Step]:
    slot: dict[int, int] = {}
    steps, undecided = [], {node: len(around[node]) for node in order}

    def add(part: int, *nodes: int) -> None:
        slots = tuple(slot[node] for node in nodes)
        steps.append(Step(part, slots, tuple(slot.pop(n) for n in nodes if not undecided[n])))

    for node in order:
        if len(slot) == SLOTS:
            raise TooHardError
        slot[node] = min(set(range(SLOTS)).difference(slot.values()))
        add(links + node, node)
        for link, other in sorted(around[node].items(), key=lambda each: undecided[each[1]]):
            if other in slot:
                undecided[node] -= 1
                undecided[other] -= 1
                add(link, node, other)
    return steps


def stages(steps: list[Step], width: int, failure: Floats, importance: bool) -> Iterator[Stage]:
    states, possible = np.full((1, width), width, np.int8), np.ones(1, bool)
    for step in steps:
        groups, chances = _decided(states, step), (failure[step.part], 1 - failure[step.part])
        for outcome in (each for each in (0, 1) if chances[each] == 0):
            # An importance asks about one impossible event at a time, never two.
            needless = ~(possible & importance)
            groups[outcome, needless] = groups[1 - outcome, needless]
        moves = _renamed(groups.reshape(-1, width), step.leaving)
        after = moves.copy()
        after[:, step.leaving] = width
        keys = after @ 16 ** np.arange(width, dtype=np.int64)
        _, first, children = np.unique(keys, return_index=True, return_inverse=True)
        reached = np.outer(np.array(chances) > 0, possible).ravel()
        states, possible = after[first], np.bincount(children, reached) > 0
        leaders = states == np.arange(width)
        yield Stage(step, children.reshape(2, -1), moves.reshape(groups.shape), leaders)


def _decided(states: np.ndarray, step: Step) -> np.ndarray:
    """The groups if the part fails, and if it works."""
    groups = np.array([states, states])
    if len(step.slots) == 1:
        groups[1, :, step.slots[0]] = step.slots[0]
    else:
        ends = np.sort(states[:, step.slots])
        low, high = ends[:, :1], ends[:, 1:]
        groups[1] = np.where((states == high) & (high < states.shape[1]), low, states)
    return groups


def _renamed(groups: np.ndarray, leaving: tuple[int, ...]) -> np.ndarray:
    """Each group takes the number of its lowest slot that stays, or else one beyond all slots."""
    width, rows = groups.shape[1], np.arange(len(groups))
    lowest = np.tile(np.arange(width + 1, 2 * width + 2, dtype=np.int8), (len(groups), 1))
    for slot in sorted(set(range(width)).difference(leaving), reverse=True):
        lowest[rows, groups[:, slot]] = slot
    lowest[:, width] = width
    return lowest[rows[:, None], groups]
