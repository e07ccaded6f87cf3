"""The exact chance that given nodes are connected, and the importance of every link and node."""

from collections.abc import Callable, Sequence

import numpy as np

from ...data.network.graph import Graph
from ...models.network.needs import Chance, Effort, TooHardError
from .frontier import Sweeper
from .reductions import Reduction

# Bounds give way by this much, so that rounding cannot put the true value outside them.
_ROUNDING = 1e-12


def connected(
    graph: Graph,
    terminals: Sequence[int],
    *,
    importance: bool,
    effort: Effort,
    say: Callable[[str], None],
) -> Chance:
    """The chance that all `terminals` work and reach one another. May raise TooHardError."""
    sweeper = Sweeper(effort, importance, say)
    reduction = Reduction(graph, terminals, keep_certain=importance)
    formula = reduction.formula
    if not importance and formula.works[reduction.required] == 0:
        return Chance(0.0, 1.0)

    low, high, exact = 1.0, 1.0, True
    for block in sorted(reduction.blocks, key=lambda block: len(block.links)):
        try:
            reduction.require(sweeper.sweep(block, formula))
        except TooHardError as error:
            low, high, exact = low * error.low, high * error.high, False
    works, fails = formula.works[reduction.required], formula.fails[reduction.required]
    if not exact:
        raise TooHardError(works * low * (1 - _ROUNDING), min(1.0, works * (high + _ROUNDING)))

    # The smaller of the two has the smaller rounding error.
    works, fails = (works, 1 - works) if works < fails else (1 - fails, fails)
    if not importance:
        return Chance(works, fails)
    nodes, links = len(graph.node_failure), len(graph.link_failure)
    importances = np.minimum(formula.importances(reduction.required)[: nodes + links], 1.0)
    return Chance(
        works, fails, link_importance=importances[nodes:], node_importance=importances[:nodes]
    )
