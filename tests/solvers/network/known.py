"""Networks and questions that the tests and the benchmark of time limits share."""

import csv

from railbalance.models.network.needs import Need

from .brute import make_graph


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_network(path):
    """The graph, and the number of each named node."""
    rows, number = read_rows(path), {}
    ends = [[number.setdefault(row[end], len(number)) for end in ("from", "to")] for row in rows]
    failure = [1 - float(row["reliability"]) for row in rows]
    return make_graph(ends, failure, 0.0, [float(row["minutes"]) for row in rows]), number


def time_limited_rows(folder):
    """Each row of expected.csv that has a time limit, with its graph and need."""
    for row in read_rows(folder / "expected.csv"):
        if row["kind"] == "time_limited":
            graph, number = read_network(folder / f"{row['network']}.csv")
            source, target = (number[name] for name in row["terminals"].split("|"))
            yield row, graph, Need(source, (target,), within=float(row["limit_minutes"]))


def square_grid(side, failure=0.1, node_failure=0.0):
    across = [(node, node + 1) for node in range(side**2) if (node + 1) % side]
    down = [(node, node + side) for node in range(side**2 - side)]
    return make_graph(across + down, failure, node_failure)
