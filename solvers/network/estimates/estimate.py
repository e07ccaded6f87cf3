"""Joins bounds and samples into one answer."""

from time import monotonic

import numpy as np

from ....data.arrays import Floats
from ....models.network.needs import Chance, Effort
from ..core import Core
from ..diagrams.layers import Diagram
from .bounds import least_by_cuts, most_by_corridors, most_by_paths
from .sampling import Sampler

_WIDE_GAP = 1e-4
_DRAWS = 1e8
_MOST_SAMPLES = 100_000


def estimate(
    core: Core, diagram: Diagram | None, known: tuple[float, float], effort: Effort, weigh: bool
) -> tuple[Chance, Floats | None]:
    """`known` bounds the reliability already. With `weigh`, also the importance of each part."""
    fails, _, unknown = diagram.chances(core.failure).tolist() if diagram else (0.0, 0.0, 1.0)
    least = max(fails, 1 - known[1])
    most = min(fails + unknown, 1 - known[0])
    if unknown > _WIDE_GAP:
        deadline = monotonic() + effort.stage_seconds
        least = max(least, least_by_cuts(core, deadline))
        most = min(most, most_by_paths(core, deadline))
        if most - least > _WIDE_GAP:
            most = min(most, most_by_corridors(core, deadline, effort.megabytes))
    most = max(least, most)

    sampler = Sampler(core, effort.seed, effort.megabytes)
    wanted = int(min(_DRAWS / len(core.failure), _MOST_SAMPLES))
    # Leaving out a diagram that settles next to nothing keeps the clock out of the draws.
    if unknown > 0.9:
        diagram, fails, unknown = None, 0.0, 1.0
    failures, samples = sampler.count_failures(diagram, wanted, monotonic() + effort.stage_seconds)
    shares = np.array([failures / samples, *_clopper_pearson(failures, samples)])
    likely, fewest, worst = (fails + unknown * shares).clip(least, most).clip(0, 1).tolist()
    chance = Chance(1 - likely, likely, (1 - most, 1 - least), (1 - worst, 1 - fewest))
    if not weigh:
        return chance, None
    if diagram and unknown <= _WIDE_GAP:
        return chance, diagram.importance(core.failure, 1 - failures / samples)
    return chance, sampler.importance(monotonic() + effort.stage_seconds)


def _clopper_pearson(seen: int, samples: int) -> tuple[float, float]:
    """A 95% interval for a share, which holds however few cases are seen."""
    from scipy.special import betaincinv

    low = betaincinv(seen, samples - seen + 1, 0.025) if seen else 0
    high = betaincinv(seen + 1, samples - seen, 0.975) if seen < samples else 1
    return float(low), float(high)
