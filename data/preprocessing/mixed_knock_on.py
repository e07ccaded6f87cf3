"""Knock-on delay where the headway depends on which kinds of train follow one another."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats


def extra_wait_from_mixing(
    headways: Floats, shares: Floats, trains: Floats, gap_cv: float, count: int, seed: int
) -> Floats:
    """Mean minutes beyond the wait that trains would have if all kept the mean headway.

    `headways` is one section's matrix; `shares` and `trains` have a row for each case. The same
    simulated gaps are run with mixed and with even headways, and only the difference is kept.
    Added to the series for even headways, it is exact for one type and far less noisy for several.
    """
    gaps, draws = _draws(gap_cv, count, seed)
    edges = np.cumsum(shares, axis=1)[:, :-1]
    types = np.zeros((len(shares), count), np.intp)
    for edge in edges.T:
        types += draws >= edge[:, None]
    needed = headways[np.roll(types, 1, axis=1), types]
    mean = np.einsum("ci,ij,cj->c", shares, headways, shares)[:, None]
    # A sample whose load is a little off would give a wait that is far off, near the limit.
    needed *= mean / needed.mean(axis=1, keepdims=True)
    between = gaps * (60 / trains)[:, None]
    return np.maximum(_mean_wait(needed - between) - _mean_wait(mean - between), 0)


def _mean_wait(excess: Floats) -> Floats:
    """Lindley's recursion, wait = max(0, previous wait + headway − gap), without a loop."""
    walk = np.cumsum(excess, axis=1)
    return (walk - np.minimum.accumulate(np.minimum(walk, 0), axis=1)).mean(axis=1)


@lru_cache(maxsize=4)
def _draws(gap_cv: float, count: int, seed: int) -> tuple[Floats, Floats]:
    """Gaps of mean 1, and evenly spread numbers in random order that pick each train's type."""
    rng = np.random.default_rng(seed)
    draws = (rng.permutation(count) + 0.5) / count
    gaps = rng.gamma(gap_cv**-2, size=count) if gap_cv > 1e-9 else np.ones(count)
    return gaps / gaps.mean(), draws
