import re
from dataclasses import replace
from itertools import product

import numpy as np
import pyomo.core as pyo
import pytest
from scipy.optimize import linprog

from railbalance.data.errors import InputError
from railbalance.data.maintenance.types import Asset, Chain, Cost, Family
from railbalance.models.maintenance.costs import PresentCosts, final_values, spending
from railbalance.models.maintenance.programme import programme_model
from railbalance.models.maintenance.programme_check import faults
from railbalance.solvers import highs
from railbalance.solvers.errors import InfeasibleError, TimeLimitError
from railbalance.solvers.maintenance.policy import best_policy
from railbalance.solvers.maintenance.programme import solve_programme
from tests.assets import random_problem
from tests.benchmarks.maintenance_programme import roads


def spent(problem, programme):
    pairs = zip(problem.families, programme.amounts, strict=True)
    return sum(np.einsum("tsm,jsm->tj", x, spending(problem, f)).ravel() for f, x in pairs)


def squeezed(seed, **shape):
    """Budgets about what the policy spends. Odd seeds have steps of two years."""
    problem = random_problem(seed, **{"assets": 3, "step_years": 1 + seed % 2, **shape})
    rng = np.random.default_rng(seed)
    if seed % 5 == 0:
        forbidden = replace(problem, final_costs=np.append(problem.final_costs[:-1], np.inf))
        if np.isfinite(best_policy(forbidden, problem.families[0]).values[0]).all():
            problem = forbidden
    budget = spent(problem, solve_programme(problem)) * rng.uniform(0.7, 1.2, problem.years)
    return replace(problem, budget=np.where(rng.random(problem.years) < 0.25, np.inf, budget))


def plain_lp(problem, first=None, year=None):
    """The least cost, or spending in `year`, from dense matrices. Assets divide unless `first`."""
    (family,), states, measures = problem.families, problem.states, len(problem.measures)
    moves = family.chain.expected(np.eye(states)).reshape(-1, states)
    final, steps = final_values(problem), problem.steps
    costs = np.array([PresentCosts(problem, family).total(t).ravel() for t in range(steps)])
    costs[-1] += moves @ np.where(np.isinf(final), 0, final)
    flow = np.kron(np.eye(steps * states), np.ones(measures)) - np.kron(
        np.eye(steps, k=-1), moves.T
    )
    upper = np.tile(np.where(family.chain.allowed.ravel(), np.inf, 0), (steps, 1))
    upper[-1, moves @ np.isinf(final) > 0] = 0
    start, listed = np.zeros(steps * states), np.zeros((states, measures))
    for number, asset in enumerate(problem.assets):
        start[asset.state] += asset.size
        listed[asset.state, slice(None) if first is None else first[number]] += asset.size
    upper[0] = np.minimum(upper[0], listed.ravel())
    spend = np.kron(np.eye(steps), spending(problem, family).reshape(problem.step_years, -1))
    capped = np.isfinite(problem.budget) & (
        np.arange(problem.years) < (999 if year is None else year)
    )
    objective = costs.ravel() if year is None else spend[year]
    bounds = [(0, most) for most in upper.ravel()]
    result = linprog(objective, spend[capped], problem.budget[capped], flow, start, bounds)
    return result.fun if result.success else np.inf


def enumerated(problem, year=None):
    lists = product(range(len(problem.measures)), repeat=len(problem.assets))
    return min(plain_lp(problem, first, year) for first in lists)


def with_costs(problem, change):
    families = [replace(f, costs=tuple(change(f.costs))) for f in problem.families]
    return replace(problem, families=tuple(families))


def two_rails(budget, final=(0.0, 10.0), success=1.0):
    """Worn rails of sizes 2 and 3. Renewal costs 4 a unit, and a rail left worn costs 10."""
    conditions = np.array([[np.eye(2)], [[[1, 0], [success, 1 - success]]]])
    renewal = Cost(0, np.array([[False, True]] * 2), 4, 4, 4)
    return replace(
        random_problem(0, conditions=2, measures=2, steps=len(budget)),
        discounts=(0, 0, 0),
        families=(Family(None, Chain(np.ones((2, 1, 1)), conditions), (renewal,)),),
        final_costs=np.array(final),
        assets=(Asset("short", 0, 1, 2), Asset("long", 0, 1, 3)),
        budget=np.array(budget, float),
    )


@pytest.mark.parametrize("seed", range(6))
def test_without_a_binding_budget_it_is_the_policy(seed):
    problem = random_problem(seed, classes=2, assets=4, step_years=1 + seed % 2)
    policy = best_policy(problem, problem.families[0])
    cost = sum(a.size * policy.values[0, a.state] for a in problem.assets)
    for budget in (None, spent(problem, solve_programme(problem))):
        programme = solve_programme(replace(problem, budget=budget))
        assert programme.expected_cost == pytest.approx(cost, rel=1e-12)
        assert list(programme.first_measures) == [
            policy.measures[0, a.state] for a in problem.assets
        ]
        assert not programme.budget_values.any()
    model = programme_model(problem)
    highs.solve(model)
    assert pyo.value(model.expected_cost) == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(16))
def test_cost_or_shortfall_equals_enumeration(seed):
    problem = squeezed(seed)
    least, model = enumerated(problem), programme_model(problem)
    outcome = highs.solve(model)
    if least < np.inf:
        programme = solve_programme(problem)
        assert programme.expected_cost == pytest.approx(least, rel=1e-7)
        assert (programme.status, programme.gap) == ("optimal", 0)
        assert pyo.value(model.expected_cost) == pytest.approx(least)
        return
    assert outcome.status == "infeasible"
    with pytest.raises(InfeasibleError) as error:
        solve_programme(problem)
    year, short = re.search(r"year (\d+) is (\S+) short", str(error.value)).groups()
    need = enumerated(problem, int(year))
    assert float(short) == pytest.approx(need - problem.budget[int(year)], rel=1e-4)


def feasible(count, **shape):
    problems = (squeezed(seed, **shape) for seed in range(100, 1000))
    for problem in problems:
        try:
            programme = solve_programme(problem)
        except InfeasibleError:
            continue
        if programme.budget_values.any():
            yield problem, programme
            if not (count := count - 1):
                return


def test_budget_values_equal_finite_differences():
    in_year_0 = 0
    for problem, programme in feasible(8):
        for year, more in enumerate(1e-4 * np.eye(problem.years)):
            first = None if year < problem.step_years else programme.first_measures
            richer = replace(problem, budget=problem.budget + more)
            saving = (plain_lp(problem, first) - plain_lp(richer, first)) / 1e-4
            assert programme.budget_values[year] == pytest.approx(saving, rel=1e-4, abs=1e-6)
        in_year_0 += programme.budget_values[0] > 0
    assert in_year_0


@pytest.mark.parametrize(
    ("budget", "measures", "cost", "values"),
    [
        ([0], [0, 0], 50, [1.5]),
        ([9], [1, 0], 38, [1.5]),
        ([12], [0, 1], 32, [1.5]),
        ([20], [1, 1], 20, [0]),
        ([0, 0], [0, 0], 50, [1.5, 1.5]),
        ([12, 8], [0, 1], 20, [0, 0]),
        ([12, 4], [0, 1], 26, [1.5, 1.5]),
    ],
)
def test_closed_form_at_kinks_too(budget, measures, cost, values):
    programme = solve_programme(two_rails(budget))
    assert list(programme.first_measures) == measures
    assert programme.expected_cost == pytest.approx(cost)
    assert programme.budget_values == pytest.approx(values)


def test_money_of_any_size_and_constants_change_nothing():
    for problem, programme in feasible(3):
        for factor in (1e-5, 1e9):
            scaled = with_costs(
                problem, lambda cs, k=factor: (replace(c, mean=c.mean * k) for c in cs)
            )
            scaled = replace(
                scaled, budget=problem.budget * factor, final_costs=problem.final_costs * factor
            )
            other = solve_programme(scaled)
            assert other.expected_cost / factor == pytest.approx(programme.expected_cost)
            assert other.budget_values == pytest.approx(programme.budget_values, abs=1e-5)
        toll = Cost(1, np.ones((3, 3), bool), 1e8, 1e8, 1e8)
        tolled = solve_programme(with_costs(problem, lambda costs, toll=toll: (*costs, toll)))
        cost = plain_lp(problem, tolled.first_measures)
        assert cost == pytest.approx(programme.expected_cost)


def test_several_families_equal_the_pyomo_model():
    one, other = random_problem(1, assets=8, steps=5), random_problem(2)
    assets = tuple(replace(a, family=n % 2) for n, a in enumerate(one.assets))
    problem = replace(one, families=one.families + other.families * 2, assets=assets)
    free = solve_programme(problem)
    problem = replace(problem, budget=0.97 * spent(problem, free))
    model = programme_model(problem)
    highs.solve(model)
    cost = solve_programme(problem).expected_cost
    assert free.expected_cost < cost == pytest.approx(pyo.value(model.expected_cost))


def test_all_zero_costs_take_the_first_measure():
    problem = with_costs(two_rails([0, 0], final=(0, 0)), lambda costs: ())
    programme = solve_programme(problem)
    assert (programme.expected_cost, list(programme.first_measures)) == (0, [0, 0])
    with pytest.raises(InfeasibleError, match="year 1 is 2 short"):
        solve_programme(replace(problem, budget=np.array([0, -2.0])))


def test_first_measures_can_be_fixed():
    problem = two_rails([12, 4])
    assert solve_programme(problem, first_measures=[1, 0]).expected_cost == pytest.approx(32)
    with pytest.raises(InfeasibleError, match="year 0 is 8 short"):
        solve_programme(problem, first_measures=[1, 1])
    for wrong in ([1], [0, 2], [0, -1]):
        with pytest.raises(InputError, match="each of the 2 assets"):
            solve_programme(problem, first_measures=wrong)


def test_forbidden_ends():
    # Divisible rails would fit into these budgets.
    with pytest.raises(InfeasibleError, match="year 1 is 2 short"):
        solve_programme(two_rails([10, 10], final=(0, np.inf)))
    unsure = two_rails([99, 99], final=(0, np.inf), success=0.9)
    with pytest.raises(InfeasibleError, match=r"'short' has a chance of at least 1% .* year 2"):
        solve_programme(unsure)
    assert highs.solve(programme_model(unsure)).status == "infeasible"
    with pytest.raises(InfeasibleError, match=r"'long' after 'none' .* 100% .* year 1"):
        solve_programme(two_rails([99], final=(0, np.inf)), first_measures=[1, 0])


def test_no_time():
    with pytest.raises(TimeLimitError):
        solve_programme(two_rails([12, 4]), seconds=0)


def test_the_recheck_finds_each_fault():
    problem = two_rails([12, 4])
    right = solve_programme(problem)

    def found(problem=problem, **changes):
        return " ".join(faults(problem, replace(right, **changes), np.ones(2)))

    assert not found()
    assert "costs 26, not 25" in found(expected_cost=25)
    assert "work list" in found(first_measures=np.array([1, 0]))
    assert "arrive" in found(amounts=(right.amounts[0] * [[[1]], [[0.9]]],))
    assert "negative" in found(amounts=(-right.amounts[0],))
    assert "year 1 is over budget by 1" in found(two_rails([12, 3]))
    assert "forbidden" in found(two_rails([12, 4], final=(0, np.inf)))


def test_budget_values_where_every_budget_is_0():
    problem = roads(30, conditions=6, years=6)
    problem = with_costs(problem, lambda costs: (c for c in costs if c.payer or c.mean >= 5))
    problem = replace(problem, budget=np.zeros(6))
    least = plain_lp(problem)
    savings = [least - plain_lp(replace(problem, budget=more)) for more in np.eye(6)]
    assert min(savings) > 0
    assert solve_programme(problem).budget_values == pytest.approx(savings, rel=1e-4)
