"""The states of one journey against a time limit.

A state is a matrix of the quickest times over the parts decided so far. Rows are the source and
then the frontier; columns are the targets, as one, and then the frontier. A time that can no longer
decide the journey is forgotten, so that many states become the same.
"""

from math import ceil, gcd, log10

import numpy as np

from ....data.arrays import Bools
from ....models.network.needs import Need
from ..core import Core
from ..paths import allowed_minutes
from .layers import FAILS, HOLDS, OPEN
from .steps import Step

# Sums of whole ticks do not depend on their order. Seconds and decimals are whole ticks.
_TICKS_A_MINUTE = 3.6e12
_UNNOTICED_MINUTES = 5e-10


class Journey:
    """From the source to any one target."""

    def __init__(self, core: Core, need: Need, steps: list[Step]) -> None:
        self.steps, self.source, self.targets = steps, need.source, set(need.targets)
        self.parts = [step.part for step in steps]
        self.ticks, self.never = _ticks(core, need, [s.part for s in steps if s.slots])
        self.dtype = np.min_scalar_type(3 * self.never)
        self.start = np.full((1, 1, 1), self.never, self.dtype)
        self.state_bytes = (1 + max(step.size for step in steps)) ** 2 * self.dtype.itemsize
        self.kept = [np.array([-1, *step.kept]) + 1 for step in steps]
        self.ahead = self._times_ahead()

    def advance(self, layer: int, states: np.ndarray, works: Bools) -> tuple[np.ndarray, ...]:
        step, kept = self.steps[layer], self.kept[layer]
        penalty = np.where(works, 0, self.never).astype(self.dtype)
        times = self._enter(states, step, 0 if step.slots else penalty)
        after = times[kept[:, None], kept] if len(kept) < len(times) else times.copy()
        if step.slots:
            link = np.maximum(penalty, self.ticks[step.part])
            for a, b in (step.slots, step.slots[::-1]):
                across = (times[kept, a + 1] + link)[:, None] + times[b + 1, kept]
                np.minimum(after, across, out=after)

        arrived = after[0, 0] < self.never
        ahead = self.ahead[layer]
        to_row = self._earliest(after, ahead)
        from_column = self._earliest(after.swapaxes(0, 1), ahead.swapaxes(0, 1))
        entered = to_row[:, None] + after
        useless = entered + from_column >= self.never
        hopeless = useless.all(axis=(0, 1)) & (ahead[0, 0, 0] >= self.never)
        # A leg is beaten by as quick a way, already sure, from the source or to a target.
        useless[1:] |= entered[1:] >= after[0]
        useless[:, 1:] |= after[:, 1:] + from_column[1:] >= after[:, :1]
        np.maximum(after, useless * self.dtype.type(self.never), out=after)
        return after, np.where(arrived, HOLDS, np.where(hopeless, FAILS, OPEN))

    def _enter(self, states: np.ndarray, step: Step, penalty: np.ndarray | int) -> np.ndarray:
        if not step.entering:
            return states
        old = len(states)
        times = np.full((step.size + 1, step.size + 1, states.shape[-1]), self.never, self.dtype)
        times[:old, :old] = states
        for slot, node in enumerate(step.entering, old):
            times[slot, slot] = penalty
            if node == self.source:
                times[0, slot] = penalty
            if node in self.targets:
                times[slot, 0] = penalty
        return times

    def _earliest(self, times: np.ndarray, ahead: np.ndarray) -> np.ndarray:
        """When each row can be reached by an undecided link, if all of those work."""
        earliest = np.repeat(ahead[0], times.shape[-1], axis=-1)
        earliest[0] = 0
        while len(times) > 1:
            columns = (earliest[:, None] + times[:, 1:]).min(axis=0)
            sooner = (columns[:, None] + ahead[1:]).min(axis=0)
            if not (sooner < earliest).any():
                break
            np.minimum(earliest, sooner, out=earliest)
        return earliest

    def _times_ahead(self) -> list[np.ndarray]:
        """After each step, the quickest times by later links that pass no node of the frontier."""
        times, ahead = self.start[:, :, 0], []
        for step, kept in zip(self.steps[::-1], self.kept[::-1], strict=True):
            ahead.append(times[:, :, None])
            wider = np.full((step.size + 1, step.size + 1), self.never, self.dtype)
            wider[kept[:, None], kept] = times
            if step.slots:
                a, b = step.slots[0] + 1, step.slots[1] + 1
                wider[a, b] = wider[b, a] = min(wider[a, b], self.ticks[step.part])
            old = step.size + 1 - len(step.entering)
            for slot, node in enumerate(step.entering, old):
                if node == self.source:
                    wider[0, slot] = 0
                if node in self.targets:
                    wider[slot, 0] = 0
            for slot in range(old, step.size + 1):
                wider = np.minimum(wider, wider[:, slot, None] + wider[slot])
            times = wider[:old, :old]
            # Coming back to the same node never helps.
            np.fill_diagonal(times[1:, 1:], self.never)
        return ahead[::-1]


def _ticks(core: Core, need: Need, links: list[int]) -> tuple[dict[int, int], int]:
    """Each link's time and the first time that is too late, in the coarsest whole unit."""
    if need.within is None:
        return dict.fromkeys(links, 0), 1
    limit = allowed_minutes(need)
    scale = _TICKS_A_MINUTE / 10 ** max(0, ceil(log10(limit)) - 4)
    minutes = core.graph.minutes[links]
    # Whole seconds typed as 2.2333333333 are whole seconds, and small numbers are quicker.
    if np.abs(minutes - np.round(minutes * 60) / 60).sum() < _UNNOTICED_MINUTES:
        scale = min(scale, 60)
    ticks = {link: round(core.router.minutes[link] * scale) for link in links}
    unit = gcd(*ticks.values())
    if not unit:
        return ticks, 1
    never = int(limit * scale) // unit + 1
    return {link: min(tick // unit, never) for link, tick in ticks.items()}, never
