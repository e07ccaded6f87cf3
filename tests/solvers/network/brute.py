"""Reliability by listing every state. It shares no code with the solvers."""

import numpy as np

from railbalance.data.network.graph import Graph
from railbalance.models.network.needs import Chance


def make_graph(ends, link_failure=0.1, node_failure=0.0, minutes=1.0):
    ends = np.array(ends, dtype=np.int64).reshape(-1, 2)
    nodes = len(node_failure) if np.ndim(node_failure) else ends.max() + 1
    ones = np.ones(len(ends))
    return Graph(ends, ones * link_failure, np.ones(nodes) * node_failure, ones * minutes)


def random_graph(seed):
    """Up to 6 nodes and 9 links, with loops, parallel links, and chances of 0 and 1."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 7))
    links = int(rng.integers(nodes - 1, 10))
    ends = rng.integers(nodes, size=(links, 2))
    loops = (ends[:, 0] == ends[:, 1]) & (rng.random(links) < 0.7)
    ends[loops, 1] = (ends[loops, 1] + 1) % nodes

    def failures(count, never, always):
        kind = rng.random(count)
        return np.select([kind < never, kind > 1 - always], [0, 1], rng.uniform(0, 0.6, count))

    minutes = rng.choice([0, 0.1, 0.2, 0.3, 1 / 3, 0.7, 1, 1.5], links)
    return Graph(ends, failures(links, 0.1, 0.08), failures(nodes, 0.55, 0.03), minutes)


def brute(graph, needs):
    links = len(graph.ends)
    failure = np.concatenate([graph.link_failure, graph.node_failure])
    states = np.arange(2 ** len(failure))
    up = np.array([(states >> part) & 1 for part in range(len(failure))], dtype=bool)
    good = np.ones(len(states), dtype=bool)
    for need in needs:
        good &= _holds(graph, need, up[:links], up[links:])
    weight = np.ones(1)
    for chance in failure:
        weight = np.concatenate([weight * chance, weight * (1 - chance)])
    importance = np.zeros(len(failure))
    for part in range(len(failure)):
        outcome = good.reshape(-1, 2, 2**part)
        others = weight.reshape(-1, 2, 2**part).sum(axis=1)
        importance[part] = others[outcome[:, 1] & ~outcome[:, 0]].sum()
    return Chance(
        float(weight[good].sum()),
        float(weight[~good].sum()),
        link_importance=importance[:links],
        node_importance=importance[links:],
    )


def _holds(graph, need, link_up, node_up):
    usable = link_up & node_up[graph.ends[:, 0]] & node_up[graph.ends[:, 1]]
    minutes = np.zeros(len(graph.ends)) if need.within is None else graph.minutes
    time = np.full(node_up.shape, np.inf)
    time[need.source, node_up[need.source]] = 0
    for _ in range(len(node_up) - 1):
        for link, (a, b) in enumerate(graph.ends):
            step = np.where(usable[link], minutes[link], np.inf)
            time[a], time[b] = (
                np.minimum(time[a], time[b] + step),
                np.minimum(time[b], time[a] + step),
            )
    times = time[list(need.targets)]
    reached = np.isfinite(times) & (times <= (need.within or 0) + 1e-9)
    served = reached.any(axis=0) if need.any_target else reached.all(axis=0)
    return served & node_up[need.source] & usable[list(need.links)].all(axis=0)
