"""The best measure for each step and state, by backward dynamic programming."""

import numpy as np

from ...data.arrays import Floats, Ints
from ...data.maintenance.types import Chain, Family, Maintenance
from ...models.maintenance.costs import PresentCosts, final_values
from ...models.maintenance.strategy import Policy

TIE = 1e-12


def best_policy(problem: Maintenance, family: Family) -> Policy:
    """V[t, s] = min over allowed m of cost[t, s, m] + Σ P(s' | s, m) · V[t + 1, s']"""
    costs = PresentCosts(problem, family)
    measures = np.empty((problem.steps, problem.states), np.intp)
    values = np.empty((problem.steps + 1, problem.states))
    values[-1] = final_values(problem)
    for step in reversed(range(problem.steps)):
        totals = costs.total(step) + cost_to_go(family.chain, values[step + 1])
        measures[step], values[step] = first_best(totals)
    return Policy(measures, values)


def cost_to_go(chain: Chain, values: Floats) -> Floats:
    """By state and measure. inf where the measure is not allowed, or may lead to an inf."""
    doomed = np.isinf(values)
    safe = chain.allowed & (chain.expected(doomed * 1.0) == 0) if doomed.any() else chain.allowed
    return np.where(safe, chain.expected(np.where(doomed, 0, values)), np.inf)


def first_best(totals: Floats) -> tuple[Ints, Floats]:
    """Each row's first column that ties with its least, and that value. −1 if all are inf."""
    least = totals.min(axis=1)
    finite = np.isfinite(least)
    tied = totals <= (least + TIE * np.abs(np.where(finite, least, 0)))[:, None]
    return np.where(finite, tied.argmax(axis=1), -1), least
