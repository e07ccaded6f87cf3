"""The passenger-weighted mean of all two-terminal reliabilities, and every part's importance.

Branches are folded, bridge by bridge, into the stations that they hang from. That settles a tree.
The blocks that are left are swept once, for all pairs together.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....data.arrays import Floats, Ints
from ....data.line.types import Trips
from ....data.network.graph import Graph
from ....models.network.needs import Chance, Effort, TooHardError

# Importances are differences, so what is this small beside the loss is only rounding.
_ROUNDING = 1e-13


def travelling_share(
    graph: Graph,
    trips: Trips,
    links: Ints,
    *,
    importance: bool = False,
    effort: Effort = Effort(),  # noqa: B008 (it is frozen)
    say: Callable[[str], None] = lambda text: None,
) -> Chance:
    """Over `links` alone. Exact where `effort` allows; otherwise with bounds and an interval."""
    count = len(graph.node_failure)
    weights = np.bincount(trips.origins * count + trips.destinations, trips.passengers, count**2)
    weights = weights.reshape(count, count) / trips.passengers.sum()
    weights += np.transpose(weights)
    kept = Graph(
        graph.ends[links], graph.link_failure[links], graph.node_failure, graph.minutes[links]
    )
    try:
        chance = _exact(kept, weights.copy(), importance, effort)
    except TooHardError:
        from .sampled import sampled_share

        say("An exact answer would pass the time or memory cap. Finding bounds and an estimate.")
        chance = sampled_share(kept, weights, effort.seed)
    if not importance:
        return replace(chance, link_importance=None, node_importance=None)
    of_links = np.zeros(len(graph.ends))
    of_links[links] = chance.link_importance
    return replace(chance, link_importance=of_links)


def _exact(graph: Graph, weights: Floats, importance: bool, effort: Effort) -> Chance:
    """`weights` is symmetric. Its diagonal gathers trips that have only that node left to pass."""
    links, fails = len(graph.ends), graph.node_failure
    folds, around = _branches(graph)
    left, loss = np.ones(len(fails), bool), 0.0
    lost = [fails[leaf] + (1 - fails[leaf]) * graph.link_failure[link] for leaf, link, _ in folds]
    for (leaf, _, stem), chance in zip(folds, lost, strict=True):
        left[leaf] = False
        onward = weights[leaf] * left
        loss += chance * onward.sum() + fails[leaf] * weights[leaf, leaf]
        weights[stem] += (1 - chance) * onward
        weights[:, stem] = weights[stem]
    loss += (fails * weights.diagonal())[left].sum()

    gains = np.append(np.zeros(links), weights.diagonal())
    apart = np.ones_like(weights)
    if any(around.values()):
        from .sweep import PairSweep

        sweep = PairSweep(graph, around, weights, importance, effort)
        loss += sweep.loss
        if importance:
            sweep.add_importances(gains, apart)
    else:
        loss += np.triu(weights[np.ix_(left, left)], 1).sum()
    loss = min(1.0, float(loss))
    if not importance:
        return Chance(1 - loss, loss)

    np.fill_diagonal(apart, fails)
    for (leaf, link, stem), chance in zip(folds[::-1], lost[::-1], strict=True):
        through = (weights[leaf, left] * (1 - apart[stem, left])).sum()
        gains[link] += (1 - fails[leaf]) * through
        gains[links + leaf] += (1 - graph.link_failure[link]) * through
        apart[leaf, left] = apart[left, leaf] = chance + (1 - chance) * apart[stem, left]
        left[leaf] = True
    gains[gains < _ROUNDING * loss] = 0
    return Chance(1 - loss, loss, link_importance=gains[:links], node_importance=gains[links:])


def _branches(graph: Graph) -> tuple[list[tuple[int, int, int]], dict[int, dict[int, int]]]:
    """Each dead end in turn, with its link and stem; and for the nodes left, where links lead."""
    around: dict[int, dict[int, int]] = {node: {} for node in range(len(graph.node_failure))}
    for link, (a, b) in enumerate(graph.ends.tolist()):
        if a != b:
            around[a][link], around[b][link] = b, a
    folds, waiting = [], list(around)
    while waiting:
        if len(around.get(leaf := waiting.pop(), ())) == 1:
            ((link, stem),) = around.pop(leaf).items()
            del around[stem][link]
            folds.append((leaf, link, stem))
            waiting.append(stem)
    return folds, around
