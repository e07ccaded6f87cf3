"""Why an asset has no policy."""

from collections.abc import Sequence

import numpy as np

from ...data.maintenance.types import Asset, Maintenance
from ...models.maintenance.strategy import Policy
from ..errors import InfeasibleError

_MOST_EXPLAINED = 5


def refuse_doomed_assets(problem: Maintenance, policies: Sequence[Policy]) -> None:
    doomed = [a for a in problem.assets if np.isinf(policies[a.family].values[0, a.state])]
    if doomed:
        reasons = [_shortfall(problem, asset) for asset in doomed[:_MOST_EXPLAINED]]
        more = len(doomed) - len(reasons)
        raise InfeasibleError(reasons + [f"the same holds for {more:,} more assets"] * (more > 0))


def _shortfall(problem: Maintenance, asset: Asset) -> str:
    """With the least chance of a forbidden end that any policy can give."""
    chain = problem.families[asset.family].chain
    risk = np.resize(np.isinf(problem.final_costs), problem.states) * 1.0
    for _ in range(problem.steps):
        risk = np.where(chain.allowed, chain.expected(risk), 1).min(axis=1)
    return (
        f"{asset.name} cannot be sure of an allowed condition in year {problem.years}: at best, "
        f"it falls short with a chance of {100 * risk[asset.state]:.3g}%. Add a measure, or give "
        "that condition a final cost in place of forbidden"
    )
