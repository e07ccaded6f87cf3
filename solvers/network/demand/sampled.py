"""An estimate of the share that can travel. Up to one failure is exact, and the rest is sampled."""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ....data.arrays import Floats
from ....data.network.graph import Graph
from ....models.network.needs import Chance
from ..paths import part_failures

_WORK, _WORK_A_SAMPLE, _FEWEST_SAMPLES = 2e8, 40_000, 200
_ROUNDING = 1e-12


def sampled_share(graph: Graph, weights: Floats, seed: int) -> Chance:
    failure, links = part_failures(graph), len(graph.ends)
    damage, gone = _Damage(graph, weights), failure == 1
    least, alone = damage.of(gone)
    for part in np.flatnonzero(~gone):
        alone[part] = max(0.0, damage.of(gone | (np.arange(len(gone)) == part))[0] - least)
    chances = np.where(gone, 0, failure)
    odds, intact = chances / (1 - chances), np.cumprod(np.append(1, 1 - chances))
    # By part, the chance that it is the second to fail.
    second = intact[:-1] * np.append(0, odds.cumsum()[:-1]) * chances
    several, rng = float(second.sum()), np.random.default_rng(seed)

    losses, mended, seen = [], np.zeros(len(gone)), np.zeros(len(gone))
    samples = max(_FEWEST_SAMPLES, int(_WORK / (_WORK_A_SAMPLE + len(damage.weights))))
    for part in rng.choice(len(gone), samples, p=second / several) if several else ():
        down = rng.random(len(gone)) < chances
        down[:part], down[part] = False, True
        down[rng.choice(part, p=odds[:part] / odds[:part].sum())] = True
        loss, regained = damage.of(down | gone)
        losses.append(loss - least)
        mended, seen = mended + regained, seen + (down | gone)
    mean, margin = _mean_and_margin(losses) if losses else (0.0, 0.0)

    known = least + float(intact[-1] * odds @ alone)
    best, low, likely, high, worst = (
        max(0.0, 1 - known - several * min(max(extra, 0), 1 - least))
        for extra in (0, mean + margin, mean, mean - margin, 1)
    )
    only = intact[-1] / (1 - chances)
    gains = np.where(seen > 0, only * alone + (1 - only) * mended / np.maximum(seen, 1), alone)
    bounds = max(0.0, worst - _ROUNDING), min(1.0, best + _ROUNDING)
    interval = max(0.0, low - _ROUNDING), min(1.0, high + _ROUNDING)
    loss = known + several * max(mean, 0)
    return Chance(likely, loss, bounds, interval, gains[:links], gains[links:])


def _mean_and_margin(values: list[float]) -> tuple[float, float]:
    """Maurer and Pontil's bound at 95%, which holds for values in 0–1 however skewed they are."""
    log, count = math.log(4 / 0.05), len(values)
    spread = math.sqrt(2 * float(np.var(values, ddof=1)) * log / count)
    return float(np.mean(values)), spread + 7 * log / (3 * (count - 1))


class _Damage:
    def __init__(self, graph: Graph, weights: Floats) -> None:
        self._ends, self._nodes = graph.ends, len(graph.node_failure)
        self._origins, self._destinations = np.nonzero(np.triu(weights, 1))
        self.weights = weights[self._origins, self._destinations]

    def of(self, down: np.ndarray) -> tuple[float, Floats]:
        """The share cut off with these parts down, and what mending each of them would regain."""
        ends, links, regained = self._ends, len(self._ends), np.zeros(len(down))
        alive = ~down[links:][ends]
        usable = ends[~down[:links] & alive.all(axis=1)]
        track = coo_array((np.ones(len(usable)), usable.T), shape=(self._nodes, self._nodes))
        count, piece = connected_components(track, directed=False)
        if count == 1:
            return 0.0, regained
        pairs = piece[self._origins].astype(np.intp) * count + piece[self._destinations]
        between = np.bincount(pairs, self.weights, count**2).reshape(count, count)
        between = (between + between.T) * (1 - np.eye(count))
        regained[:links] = between[*piece[ends].T] * alive.all(axis=1)
        for node in np.flatnonzero(down[links:]):
            beside = ends[(ends == node).any(axis=1) & ~down[:links]].ravel()
            joined = np.unique(piece[[node, *beside[~down[links:][beside]]]])
            regained[links + node] = between[np.ix_(joined, joined)].sum() / 2
        return float(between.sum() / 2), regained
