"""Networks with known answers, for the tests and the benchmarks."""

import csv

import numpy as np

from railbalance.data.network.graph import Graph
from railbalance.models.network.needs import Effort, Need
from railbalance.solvers.network.connectivity import connected
from tests.solvers.network.brute import make_graph


def solve(graph, terminals, importance=False, **caps):
    return connected(graph, terminals, importance=importance, effort=Effort(**caps), say=print)


def grid(side, link_failure=0.1, node_failure=0.0):
    nodes = np.arange(side * side).reshape(side, side)
    across = zip(nodes[:, :-1].flat, nodes[:, 1:].flat, strict=True)
    down = zip(nodes[:-1].flat, nodes[1:].flat, strict=True)
    return make_graph([*across, *down], link_failure, node_failure)


def renumbered(graph, terminals, seed):
    rng = np.random.default_rng(seed)
    number, order = rng.permutation(len(graph.node_failure)), rng.permutation(len(graph.ends))
    ends = rng.permuted(number[graph.ends[order]], axis=1)
    failures = graph.link_failure[order], graph.node_failure[np.argsort(number)]
    return Graph(ends, *failures, graph.minutes[order]), rng.permutation(number[terminals]).tolist()


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_network(path):
    """The graph, and the number of each named node."""
    rows, number = read_rows(path), {}
    ends = [[number.setdefault(row[end], len(number)) for end in ("from", "to")] for row in rows]
    failure = [1 - float(row["reliability"]) for row in rows]
    return make_graph(ends, failure, 0.0, [float(row.get("minutes") or 1) for row in rows]), number


def time_limited_rows(folder):
    """Each row of expected.csv that has a time limit, with its graph and need."""
    for row in read_rows(folder / "expected.csv"):
        if row["kind"] == "time_limited":
            graph, number = read_network(folder / f"{row['network']}.csv")
            source, target = (number[name] for name in row["terminals"].split("|"))
            yield row, graph, Need(source, (target,), within=float(row["limit_minutes"]))


def known_questions(folder):
    """Each connectivity row of expected.csv, with its graph and terminals."""
    for row in read_rows(folder / "expected.csv"):
        if row["kind"] == "time_limited":
            continue
        if row["network"].startswith("grid"):
            graph = grid(int(row["network"].removeprefix("grid")))
            number = {str(node + 1): node for node in range(len(graph.node_failure))}
        else:
            graph, number = read_network(folder / f"{row['network']}.csv")
        names = row["terminals"].split("|") if row["terminals"] else number
        yield row, graph, [number[name] for name in names]
