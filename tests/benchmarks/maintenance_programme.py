"""The budgeted programme on made-up roads, beside HiGHS on the whole Pyomo model."""

import argparse
import sys
from dataclasses import replace

import numpy as np
import pyomo.core as pyo

from railbalance.data.maintenance.types import Asset, Chain, Cost, Family, Maintenance
from railbalance.models.maintenance.programme import programme_model
from railbalance.models.maintenance.programme_options import options_of
from railbalance.solvers import highs
from railbalance.solvers.maintenance.programme import solve_programme
from tests.benchmarks.measure import Table, describe_machine, time_call

GAP, SECONDS, STRUCTURES = 1e-3, 60, 4
# Price, grades gained (of 5), and the chance of each change of structural class. 0 is best.
MEASURES = {
    "none": (0, 0, {0: 0.94, 1: 0.06}),
    "patch": (5, 0.4, {0: 0.92, 1: 0.08}),
    "seal": (11, 1, {0: 0.88, 1: 0.12}),
    "overlay": (28, 2.2, {0: 0.6, -1: 0.4}),
    "resurface": (45, 3.5, {-1: 0.7, -2: 0.3}),
    "rebuild": (90, 6, {-3: 1}),
}


def shifts(size, chances):
    rows = np.arange(size)
    return sum(p * np.eye(size)[np.clip(rows + by, 0, size - 1)] for by, p in chances.items())


def roads(assets, traffics=1, conditions=51, years=30, share=0.7, seed=0):
    """Each year's budget is `share` of what the policy spends in a mean year."""
    rng, grades = np.random.default_rng(seed), np.linspace(0, 5, conditions)
    structure, traffic = np.divmod(np.arange(STRUCTURES * traffics), traffics)
    wear, growth = 0.12 + 0.05 * structure + 0.02 * traffic, shifts(traffics, {0: 0.96, 1: 0.04})
    classes, moves = [], []
    for _, gain, changes in MEASURES.values():
        mean = np.clip(np.maximum(grades - gain, 0) + wear[:, None], 0, 5)
        reach = max(0.25 + 0.05 * gain, grades[1])
        weights = np.maximum(reach - np.abs(grades - mean[..., None]), 0)
        weights *= (grades >= grades[:, None]) | (gain > 0)
        moves.append(weights / weights.sum(axis=2, keepdims=True))
        classes.append(np.kron(shifts(STRUCTURES, changes), growth))
    shape = (len(wear), conditions, len(MEASURES))

    def cost(payer, amount, where):
        applies = np.broadcast_to(where, shape).reshape(-1, len(MEASURES))
        return Cost(payer, applies, amount, amount, amount)

    costs = [cost(0, m[0], np.arange(shape[2]) == n) for n, m in enumerate(MEASURES.values())]
    for n, grade in enumerate(grades):
        here = (np.arange(conditions) == n)[:, None]
        costs.append(cost(0, 0.2 + 0.1 * grade, here))
        for level in range(traffics):
            users = (1 + 0.3 * level) * grade**2
            costs.append(cost(1, users, here & (traffic == level)[:, None, None]))
    states, sizes = rng.integers(len(wear) * conditions, size=assets), rng.lognormal(8, 0.8, assets)
    problem = Maintenance(
        steps=years,
        step_years=1,
        discounts=(0.03, 0.02, 0.02),
        conditions=tuple(f"{grade:g}" for grade in grades),
        structures=tuple(map(str, range(STRUCTURES))),
        traffics=tuple(map(str, range(traffics))),
        measures=tuple(MEASURES),
        effects_known=(True,) * len(MEASURES),
        families=(Family(None, Chain(np.array(classes), np.array(moves)), tuple(costs)),),
        final_costs=12 * grades,
        assets=tuple(Asset(f"R{n}", 0, int(states[n]), float(sizes[n])) for n in range(assets)),
        budget=None,
    )
    spent = options_of(problem)[0].spent(solve_programme(problem).amounts[0])
    return replace(problem, budget=np.full(years, share * spent.mean()))


def whole_model(problem, seconds):
    model = programme_model(problem)
    outcome = highs.solve(model, seconds=seconds, gap=GAP)
    return outcome.status, None if outcome.objective is None else pyo.value(model.expected_cost)


def baseline(problem, programme, seconds):
    timing = time_call(whole_model, problem, seconds)
    status, cost = timing.result
    if cost is None:
        return f"no programme after {timing}"
    excess = cost / programme.expected_cost - 1
    assert excess >= -programme.gap - 1e-6
    proof = "" if status == "optimal" else ", no proof"
    return f"{timing}, cost {excess:+.3%}{proof}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plain-seconds", type=float, default=SECONDS)
    seconds = parser.parse_args().plain_seconds
    print(describe_machine("numpy", "pyomo", "highspy"), end="\n\n")
    table = Table()
    for assets, traffics, conditions in ((2000, 1, 6), (2000, 1, 51), (2000, 6, 51), (40, 1, 51)):
        problem = roads(assets, traffics, conditions)
        ours = time_call(solve_programme, problem, gap=GAP, seconds=2 * SECONDS)
        compared = assets == 2000 and traffics == 1
        table.add(
            f"{assets:,} assets, {problem.states:,} states",
            f"{ours}, gap {ours.result.gap:.3%}",
            f"{GAP:.1%} in {SECONDS} s",
            ours.result.status == "optimal" and ours.wall <= SECONDS,
            baseline(problem, ours.result, seconds) if compared else "",
        )
    sys.exit(table.missed)


if __name__ == "__main__":
    main()
