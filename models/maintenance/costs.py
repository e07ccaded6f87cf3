"""What measures cost, in money of the day and as present values."""

import numpy as np

from ...data.arrays import Floats
from ...data.maintenance.types import PAYERS, Cost, Family, Maintenance


def discount_factors(problem: Maintenance, cost: Cost) -> Floats:
    """By step: the present value of one unit of this cost."""
    years = np.arange(problem.years).reshape(problem.steps, -1)
    factors = (1 + problem.discounts[cost.payer]) ** -years.astype(float)
    return factors.sum(axis=1) if cost.yearly else factors[:, 0]


class PresentCosts:
    """Expected present values per unit of size."""

    def __init__(self, problem: Maintenance, family: Family) -> None:
        self._amounts = np.zeros((len(PAYERS), 2, problem.states, len(problem.measures)))
        self._factors = np.zeros((problem.steps, len(PAYERS), 2))
        for cost in family.costs:
            self._amounts[cost.payer, int(cost.yearly)] += cost.mean * cost.applies
            self._factors[:, cost.payer, int(cost.yearly)] = discount_factors(problem, cost)

    def by_payer(self, step: int) -> Floats:
        """By payer, state and measure."""
        return np.einsum("py,pysm->psm", self._factors[step], self._amounts)

    def total(self, step: int) -> Floats:
        """By state and measure."""
        return np.einsum("py,pysm->sm", self._factors[step], self._amounts)


def final_values(problem: Maintenance) -> Floats:
    """By state: the operator's present cost at the horizon, per unit of size; inf if forbidden."""
    by_state = np.tile(problem.final_costs, problem.states // len(problem.conditions))
    return by_state * (1 + problem.discounts[0]) ** -problem.years


def spending(problem: Maintenance, family: Family, payer: int = 0) -> Floats:
    """Expected and undiscounted, per unit of size: by year within a step, state and measure."""
    amounts = np.zeros((problem.step_years, problem.states, len(problem.measures)))
    for cost in (each for each in family.costs if each.payer == payer):
        amounts[: None if cost.yearly else 1] += cost.mean * cost.applies
    return amounts
