"""The chance that all of a set of needs hold at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...data.network.graph import Graph
from ...models.network.needs import Chance, Effort, Need
from .factoring import factor
from .paths import part_failures


def evaluate(
    graph: Graph,
    needs: Sequence[Need],
    *,
    importance: bool = False,
    effort: Effort = Effort(),  # noqa: B008
    say: Callable[[str], None] = lambda text: None,
) -> Chance:
    chance, links = factor(graph, needs), len(graph.ends)
    if not importance:
        return chance

    def given(part: int, value: float) -> float:
        failure = part_failures(graph)
        failure[part] = value
        changed = replace(graph, link_failure=failure[:links], node_failure=failure[links:])
        return factor(changed, needs).reliability

    gains = np.array([given(p, 0) - given(p, 1) for p in range(len(part_failures(graph)))])
    return replace(chance, link_importance=gains[:links], node_importance=gains[links:])
