"""A family's chain and costs as the flat arrays that the kernel reads."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...data.arrays import Bools, Floats, Ints
from ...data.maintenance.types import Chain, Family, Maintenance
from ...models.maintenance.costs import discount_factors
from .scenario_kernel import BUCKETS

Indices = NDArray[np.unsignedinteger[Any]]


class Moves(NamedTuple):
    """The outcomes of each pair of state and measure. One that is not allowed has none."""

    first: Indices
    """By pair, and one more: its first entry in the next three."""
    targets: Indices
    chances: Floats
    cumulative: Floats
    guide: Indices
    """By pair and equal part of 0 to 1: how many entries a draw in that part surely passes."""
    known: Bools
    """By measure."""


class Bills(NamedTuple):
    """A bill is a set of costs that apply together. Many pairs share one."""

    bill_of: Indices
    first_item: Indices
    items: Indices
    factors: Floats
    """By step and cost. The rest are by cost."""
    means: Floats
    known: Bools
    payers: Ints
    yearly: Ints


def tabulate_moves(chain: Chain, known: tuple[bool, ...]) -> Moves:
    lengths = np.zeros(chain.allowed.size, np.intp)
    guide = np.zeros((chain.allowed.size, BUCKETS), np.uint8)
    targets, chances, cumulative = [], [], []
    edges = np.arange(BUCKETS) / BUCKETS
    for pair in np.flatnonzero(chain.allowed).tolist():
        possible, row = chain.outcomes(*divmod(pair, len(known)))
        sums = row.cumsum()
        sums[-1] = np.inf  # Rounding must not let a draw pass the last outcome.
        guide[pair] = np.minimum(sums.searchsorted(edges, "right"), 255)
        lengths[pair] = len(possible)
        targets.append(possible)
        chances.append(row)
        cumulative.append(sums)
    return Moves(
        _offsets(lengths),
        np.concatenate(targets).astype(np.uint32),
        np.concatenate(chances),
        np.concatenate(cumulative),
        guide,
        np.array(known, bool),
    )


def tabulate_bills(problem: Maintenance, family: Family) -> Bills:
    costs = family.costs
    applies = np.zeros((family.chain.allowed.size, len(costs)), bool)
    factors = np.zeros((problem.steps, len(costs)))
    for number, cost in enumerate(costs):
        applies[:, number], factors[:, number] = (
            cost.applies.ravel(),
            discount_factors(problem, cost),
        )
    numbers: dict[bytes, int] = {}
    bill_of = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in applies])
    bills = applies[np.unique(bill_of, return_index=True)[1]]
    return Bills(
        bill_of.astype(np.uint32),
        _offsets(bills.sum(axis=1)),
        bills.nonzero()[1].astype(np.uint32),
        factors,
        np.array([cost.mean for cost in costs], float),
        np.array([cost.known for cost in costs], bool),
        np.array([cost.payer for cost in costs], np.intp),
        np.array([cost.yearly for cost in costs], np.intp),
    )


def _offsets(lengths: Ints) -> Indices:
    return np.concatenate([[0], lengths.cumsum()]).astype(np.uint32)
