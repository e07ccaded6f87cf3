"""What follows from a way of maintaining assets, with no solver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...data.arrays import Floats, Ints
from ...data.maintenance.types import PAYERS, Maintenance
from .costs import PresentCosts, final_values, spending
from .strategy import Policy, Programme


@dataclass(frozen=True, eq=False)
class Outlook:
    """Expectations, over all assets unless said otherwise."""

    first_measures: Ints
    asset_costs: Floats
    """Present values, by asset and payer. The operator's include the final cost."""
    first_spending: Floats
    """The operator's in year 0, by asset."""
    conditions: tuple[Floats, ...]
    """For each family, the size in each condition, by step, up to the horizon."""
    works: Floats
    """The size that takes each measure, by step."""
    spending: Floats
    """Undiscounted, by year and payer."""


def policy_outlook(problem: Maintenance, policies: Sequence[Policy]) -> Outlook:
    first = [policies[asset.family].measures[0, asset.state] for asset in problem.assets]
    choices = np.arange(len(problem.measures))
    return outlook(problem, np.array(first), [p.measures[..., None] == choices for p in policies])


def programme_outlook(problem: Maintenance, programme: Programme) -> Outlook:
    totals = (each.sum(axis=2, keepdims=True) for each in programme.amounts)
    shares = [a / np.where(t > 0, t, 1) for a, t in zip(programme.amounts, totals, strict=True)]
    return outlook(problem, programme.first_measures, shares)


def outlook(problem: Maintenance, first: Ints, shares: Sequence[np.ndarray]) -> Outlook:
    """Each asset takes its `first` measure. Then each family takes measures in its `shares`, which
    go by step, state and measure."""
    families, states, sizes = (
        np.array([getattr(asset, name) for asset in problem.assets])
        for name in ("family", "state", "size")
    )
    costs, at_once = np.zeros((len(first), len(PAYERS))), np.zeros(len(first))
    works = np.zeros((problem.steps, len(problem.measures)))
    paid, conditions = np.zeros((problem.steps, problem.step_years, len(PAYERS))), []
    for number, family in enumerate(problem.families):
        own = families == number
        start = states[own], first[own]
        prices = np.array([spending(problem, family, payer) for payer in range(len(PAYERS))])
        costs[own] = sizes[own, None] * _first_costs(problem, number, shares[number])[start]
        at_once[own] = sizes[own] * prices[0, 0][start]
        amounts = np.zeros(family.chain.allowed.shape)
        np.add.at(amounts, start, sizes[own])
        by_state = [amounts.sum(axis=1)]
        for step in range(problem.steps):
            amounts = by_state[-1][:, None] * shares[number][step] if step else amounts
            works[step] += amounts.sum(axis=0)
            paid[step] += np.tensordot(prices, amounts).T
            by_state.append(family.chain.moved(amounts))
        conditions.append(np.reshape(by_state, (len(by_state), -1, len(problem.conditions))).sum(1))
    return Outlook(first, costs, at_once, tuple(conditions), works, paid.reshape(problem.years, -1))


def _first_costs(problem: Maintenance, family: int, shares: np.ndarray) -> Floats:
    """Per unit of size, by state, first measure and payer."""
    chain, costs = problem.families[family].chain, PresentCosts(problem, problem.families[family])
    values, totals = np.zeros((problem.states, len(PAYERS))), np.empty(0)
    values[:, 0] = np.nan_to_num(final_values(problem), posinf=0)
    for step in reversed(range(problem.steps)):
        totals = costs.by_payer(step).transpose(1, 2, 0) + chain.expected(values)
        values = np.einsum("sm,smp->sp", shares[step], totals)
    return totals
