"""Made-up maintenance problems, built without a workbook."""

import numpy as np

from railbalance.data.maintenance.types import Asset, Chain, Cost, Family, Maintenance


def random_problem(
    seed, conditions=3, classes=1, measures=3, steps=3, step_years=1, assets=1, reach=2, spread=0.0
):
    """The first measure is always allowed. A row has at most `reach` outcomes."""
    rng, states = np.random.default_rng(seed), conditions * classes

    def rows(*shape):
        weights = rng.random(shape)
        weights *= weights >= np.sort(weights)[..., [-min(reach, shape[-1])]]
        return weights / weights.sum(axis=-1, keepdims=True)

    moves = rows(measures, classes, conditions, conditions)
    moves[1:] *= rng.random((measures - 1, 1, conditions, 1)) < 0.8

    def cost(number):
        mean, applies = rng.uniform(-5, 50), rng.random((states, measures)) < 0.4
        low, high = mean - spread, mean + spread
        return Cost(number % 3, applies, mean, low, high, mode=mean, yearly=number > 3)

    return Maintenance(
        steps=steps,
        step_years=step_years,
        discounts=tuple(rng.uniform(0, 0.1, 3)),
        conditions=tuple(map(str, range(conditions))),
        structures=tuple(map(str, range(classes))),
        traffics=(None,),
        measures=("none", *(f"M{n}" for n in range(1, measures))),
        effects_known=(True,) * measures,
        families=(
            Family(
                None, Chain(rows(measures, classes, classes), moves), tuple(map(cost, range(7)))
            ),
        ),
        final_costs=rng.uniform(0, 40, conditions),
        assets=tuple(
            Asset(f"A{n}", 0, int(rng.integers(states)), rng.uniform(1, 3)) for n in range(assets)
        ),
        budget=None,
    )
