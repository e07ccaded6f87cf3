"""Dynamic programming against enumeration of every policy, QuantEcon and the forward recursion."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from railbalance.models.maintenance.outlook import policy_outlook
from railbalance.solvers.maintenance.forward import cheapest_sequence
from railbalance.solvers.maintenance.policy import best_policy
from railbalance.solvers.maintenance.repricing import solve_repriced
from tests.assets import random_problem


def joint(problem):
    """By state, measure and next state, written out from the definition."""
    chain, size = problem.families[0].chain, len(problem.conditions)
    moves = np.zeros((problem.states, len(problem.measures), problem.states))
    for state, measure, after in np.ndindex(moves.shape):
        (old, start), (new, end) = divmod(state, size), divmod(after, size)
        moves[state, measure, after] = (
            chain.classes[measure, old, new] * chain.conditions[measure, new, start, end]
        )
    return moves


def paid(problem, step, state, measure):
    first = step * problem.step_years
    return sum(
        cost.mean / (1 + problem.discounts[cost.payer]) ** year
        for cost in problem.families[0].costs
        if cost.applies[state, measure]
        for year in range(first, first + (problem.step_years if cost.yearly else 1))
    )


def cost_of(problem, moves, policy, state, step=0):
    if step == problem.steps:
        final = problem.final_costs[state % len(problem.conditions)]
        return final / (1 + problem.discounts[0]) ** problem.years
    measure = policy[step * problem.states + state]
    if moves[state, measure].sum() < 0.999:
        return np.inf
    later = (
        p * cost_of(problem, moves, policy, s, step + 1)
        for s, p in enumerate(moves[state, measure])
        if p
    )
    return paid(problem, step, state, measure) + sum(later)


def forbid_last(problem):
    return replace(problem, final_costs=np.append(problem.final_costs[:-1], np.inf))


@pytest.mark.parametrize("seed", range(9))
def test_the_policy_is_the_best_of_all_policies(seed):
    shape = [(3, 1, 3, 2), (2, 2, 2, 2), (3, 1, 2, 3)][seed % 3]
    problem = random_problem(seed, *shape, step_years=1 + seed % 2)
    problem = forbid_last(problem) if seed > 5 else problem
    moves, found = joint(problem), best_policy(problem, problem.families[0])
    policies = list(product(range(len(problem.measures)), repeat=problem.steps * problem.states))
    for state in range(problem.states):
        least = min(cost_of(problem, moves, each, state) for each in policies)
        assert found.values[0, state] == pytest.approx(least)
        if least < np.inf:
            assert cost_of(problem, moves, found.measures.ravel(), state) == pytest.approx(least)


def quantecon_problem(problem):
    """For one discount rate and steps of a year. Rewards are costs with their sign turned."""
    from quantecon.markov import DiscreteDP
    from scipy.sparse import csr_matrix

    moves = joint(problem)
    states, measures = np.nonzero(moves.sum(axis=2) > 0.999)
    rewards = [-paid(problem, 0, *pair) for pair in zip(states, measures, strict=True)]
    rows = csr_matrix(moves[states, measures])
    return DiscreteDP(np.array(rewards), rows, 1 / (1 + problem.discounts[0]), states, measures)


def test_the_policy_is_quantecons():
    from quantecon.markov import backward_induction

    for seed in range(5):
        problem = replace(
            random_problem(seed, 7, 3, 4, 12, reach=3), discounts=(0.01 + seed / 50,) * 3
        )
        final = -np.resize(problem.final_costs, problem.states)
        values, measures = backward_induction(quantecon_problem(problem), problem.steps, final)
        found = best_policy(problem, problem.families[0])
        assert found.values[0] == pytest.approx(-values[0], rel=1e-11)
        assert (found.measures == measures).all()


@pytest.mark.parametrize("seed", range(12))
def test_the_forward_recursion_takes_the_same_path_when_all_is_certain(seed):
    problem = random_problem(seed, 4, 2, 3, 6, reach=1)
    if seed % 2:  # With nothing to pay, every step is a tie.
        problem = replace(forbid_last(problem), families=(replace(problem.families[0], costs=()),))
    policy, moves = best_policy(problem, problem.families[0]), joint(problem)
    state, path = problem.assets[0].state, []
    for step in range(problem.steps):
        path.append(policy.measures[step, state])
        state = moves[state, path[-1]].argmax()
    assert cheapest_sequence(problem, problem.assets[0]) == (None if path[0] < 0 else tuple(path))


def test_spending_and_the_split_by_payer_add_up_to_the_policys_value():
    problem = random_problem(3, 4, 3, 3, 5, step_years=2, assets=4)
    policy = best_policy(problem, problem.families[0])
    outlook = policy_outlook(problem, [policy])
    values = [each.size * policy.values[0, each.state] for each in problem.assets]
    assert outlook.asset_costs.sum(axis=1) == pytest.approx(values)
    factors = (1 + np.array(problem.discounts)) ** -np.arange(11.0)[:, None]
    present = (outlook.spending * factors[:10]).sum(axis=0)
    present[0] += outlook.conditions[0][-1] @ problem.final_costs * factors[10, 0]
    assert present == pytest.approx(outlook.asset_costs.sum(axis=0))


@pytest.mark.parametrize("reach", [1, 3])
def test_many_prices_at_once_give_each_ones_own_values(reach):
    base = random_problem(1, 5, 2, 4, 6, step_years=2, reach=reach)
    base = forbid_last(base) if reach == 1 else base
    problems = [replace(base, discounts=(n / 100, 0.03, n / 300)) for n in range(130)]
    firsts = solve_repriced(problems, 0)
    for problem, first in zip(problems, firsts, strict=True):
        policy = best_policy(problem, problem.families[0])
        assert first.min(axis=1) == pytest.approx(policy.values[0])
    assert np.isfinite(firsts).any() and np.isinf(firsts).any()
