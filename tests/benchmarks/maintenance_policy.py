"""Many cost vectors beside QuantEcon: python -m tests.benchmarks.maintenance_policy"""

import sys
from dataclasses import replace

import numpy as np
from quantecon.markov import backward_induction

from railbalance.solvers.maintenance.repricing import solve_repriced
from tests.assets import random_problem
from tests.solvers.maintenance.test_policy import quantecon_problem

from .measure import Table, describe_machine, median_of, time_call

VECTORS = 512


def main():
    print(describe_machine("numba", "quantecon"), end="\n\n")
    base = replace(random_problem(0, 51, 4, 6, 50), discounts=(0.03,) * 3)
    family, rng = base.families[0], np.random.default_rng(0)
    means = rng.uniform(0, 50, (VECTORS, len(family.costs)))
    problems = [
        replace(
            base,
            families=(
                replace(
                    family,
                    costs=tuple(replace(c, mean=m) for c, m in zip(family.costs, row, strict=True)),
                ),
            ),
        )
        for row in means
    ]
    peer, final = quantecon_problem(base), -np.resize(base.final_costs, base.states)
    rewards = -means @ np.array(
        [cost.applies[peer.s_indices, peer.a_indices] for cost in family.costs]
    )

    def by_quantecon():
        values = []
        for peer.R[:] in rewards:
            values.append(-backward_induction(peer, base.steps, final)[0][0])
        return values

    theirs = median_of(5, lambda: time_call(by_quantecon))
    ours = median_of(5, lambda: time_call(solve_repriced, problems, 0))
    np.testing.assert_allclose(ours.result.min(axis=2), theirs.result, rtol=1e-10)
    table, ratio = Table(), theirs.wall / ours.wall
    each = [f"{1000 * timing.wall / VECTORS:.2f} ms" for timing in (ours, theirs)]
    table.add(
        "204 states × 6 measures × 50 steps",
        f"{each[0]} each, {ratio:.1f}×",
        "7×",
        ratio >= 7,
        each[1],
    )
    return table.missed


if __name__ == "__main__":
    sys.exit(main())
