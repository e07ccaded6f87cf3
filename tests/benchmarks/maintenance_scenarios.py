"""The paper's method on `road`, beside plain NumPy over every state.

python -m tests.benchmarks.maintenance_scenarios [SCENARIOS]
"""

import json
import sys

import numpy as np

from railbalance.data.maintenance.build import build_maintenance, read_maintenance
from railbalance.models.maintenance.costs import PresentCosts, final_values
from railbalance.runs.sweeps.maintenance_scenarios import run_scenarios
from railbalance.solvers.maintenance.policy import best_policy
from tests.benchmarks.measure import Table, describe_machine, time_call, time_command

_COUNT, _SECONDS, _MEGABYTES, _BASELINE_COUNT = 10_000, 30, 1000, 20


def road():
    problem = build_maintenance(read_maintenance("road"))
    return problem, [best_policy(problem, family) for family in problem.families]


def print_run(count, jobs):
    result = run_scenarios(*road(), count=count, jobs=jobs)
    print(json.dumps([result.mean, result.policy_mean, result.costs.policy_total.sem()]))


def in_a_process(count, jobs):
    call = f"from tests.benchmarks.maintenance_scenarios import *; print_run({count}, {jobs})"
    return time_command(sys.executable, "-c", call)


def every_state(problem, count):
    """Draws every transition at random and solves backward, with costs at their means."""
    family, rng = problem.families[0], np.random.default_rng(0)
    chain, costs = family.chain, PresentCosts(problem, family)
    state, measure = chain.allowed.nonzero()
    group, condition = np.divmod(state, len(problem.conditions))
    rows = chain.classes[measure, group, :, None] * chain.conditions[measure, :, condition]
    row, outcome, new_condition = rows.nonzero()
    targets = outcome * len(problem.conditions) + new_condition
    # Each row sums to 1, so row r takes up r to r + 1 of one running sum.
    sums, offsets = rows[row, outcome, new_condition].cumsum(), np.arange(len(state))
    prices = [costs.total(step)[state, measure] for step in range(problem.steps)]
    firsts = np.unique(state, return_index=True)[1]

    def solve():
        values = final_values(problem)
        for price in reversed(prices):
            drawn = sums[:-1].searchsorted(offsets + rng.random(len(state)))
            values = np.minimum.reduceat(price + values[targets[drawn]], firsts)
        return values

    return time_call(lambda: [solve() for _ in range(count)])


def main(count=_COUNT):
    print(describe_machine("numpy", "numba"), end="\n\n")
    table, (problem, policies) = Table(), road()
    run_scenarios(problem, policies, count=2)  # Leaves the compiled kernel on disk.
    expected = sum(a.size * policies[a.family].values[0, a.state] for a in problem.assets)
    plain = every_state(problem, _BASELINE_COUNT).cpu * count / _BASELINE_COUNT
    answers = set()
    for what, jobs in (("as it comes", None), ("one core", 1)):
        ours = in_a_process(count, jobs)
        answers.add(ours.result)
        _, policy_mean, error = json.loads(ours.result)
        if len(answers) > 1 or abs(policy_mean - expected) > 4 * error:
            raise RuntimeError(f"The runs gave {answers}, and the policy expects {expected}.")
        met = ours.wall <= _SECONDS and ours.peak_mb <= _MEGABYTES
        table.add(
            f"{count:,} scenarios, {what}",
            f"{ours}, {ours.peak_mb:.0f} MB",
            f"{_SECONDS} s, 1 GB",
            met if count == _COUNT else None,
            f"CPU {plain:.3g} s",
        )
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
