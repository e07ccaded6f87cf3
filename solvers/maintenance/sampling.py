"""Draws that depend on the seed alone, and the costs that they stand for."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...data.arrays import Floats
from ...data.maintenance.types import Cost
from .scenario_kernel import uniform

Sampling = Literal["latin_hypercube", "random"]
_PERT_POINTS = 2049


@dataclass(frozen=True, eq=False)
class Sampler:
    """Independent streams of numbered draws, each draw with a value in every scenario."""

    keys: NDArray[np.uint64]
    """By stream."""
    order: NDArray[np.uint32]
    """See `uniform`."""

    def draws(self, stream: int, numbers: int, scenarios: range) -> Floats:
        """Between 0 and 1, by scenario and number."""
        rows = np.array(scenarios, np.uint64)[:, None]
        return uniform(self.keys[stream], np.arange(numbers, dtype=np.uint64), rows, self.order)


def make_sampler(streams: int, count: int, sampling: Sampling, seed: int) -> Sampler:
    for_keys, for_order = np.random.SeedSequence(seed).spawn(2)
    order = np.random.default_rng(for_order).permutation(0 if sampling == "random" else count)
    keys = for_keys.generate_state(streams, np.uint64).astype(np.uint64)
    return Sampler(keys, np.tile(order, 2).astype(np.uint32))


def cost_quantiles(cost: Cost, pert_shape: float, chances: Floats) -> Floats:
    """The amounts that an uncertain cost stays below with these chances."""
    width = cost.high - cost.low
    if cost.distribution == "normal":
        from scipy.special import ndtri

        return cost.mean + width / 6 * ndtri(chances)
    if cost.mode is None:
        raise ValueError(f"An uncertain {cost.distribution} cost needs its mode.")
    peak = min(max((cost.mode - cost.low) / width, 0), 1)
    if cost.distribution == "pert":
        return cost.low + width * np.interp(chances, *_pert_table(peak, pert_shape))
    rising, falling = np.sqrt(chances * peak), 1 - np.sqrt((1 - chances) * (1 - peak))
    return cost.low + width * np.where(chances < peak, rising, falling)


@lru_cache(maxsize=1024)
def _pert_table(peak: float, shape: float) -> tuple[Floats, Floats]:
    """Exact points of the distribution, since inverting it for every draw is slow."""
    from scipy.special import betainc

    shares = np.linspace(0, 1, _PERT_POINTS)
    return betainc(1 + shape * peak, 1 + shape * (1 - peak), shares), shares
