"""Times the share of passengers who can travel.

Run it as `python -m tests.benchmarks.network_demand`.
"""

import sys
from itertools import pairwise

import numpy as np

from railbalance.data.line.types import Trips
from railbalance.models.network.needs import Need
from railbalance.runs import network, plan
from railbalance.solvers.network.demand.share import travelling_share
from railbalance.solvers.network.evaluate import evaluate
from tests.solvers.network.brute import make_graph
from tests.solvers.network.known import grid, read_network

from .measure import Table, describe_machine, real_file, time_call


def mesh(side, stops):
    """A made-up grid of junctions, with stops along every link."""
    ends, count = [], side * side
    for a, b in grid(side).ends.tolist():
        way, count = [a, *range(count, count + stops), b], count + stops
        ends += pairwise(way)
    return make_graph(ends, 0.001)


def all_pairs(table, name, graph):
    rng, (origins, destinations) = (
        np.random.default_rng(0),
        np.triu_indices(len(graph.node_failure), 1),
    )
    trips = Trips(origins, destinations, rng.uniform(0, 100, len(origins)))
    links = np.arange(len(graph.ends))
    share = time_call(travelling_share, graph, trips, links)
    ranked = time_call(travelling_share, graph, trips, links, importance=True)
    needs = [Need(int(origins[n]), (int(destinations[n]),)) for n in rng.choice(len(origins), 20)]
    each = time_call(lambda: [evaluate(graph, [need]) for need in needs]).cpu / len(needs)
    table.add(
        f"{name}, {len(graph.node_failure)} stations",
        f"{share}; with importances {ranked}",
        "exact in 2 s",
        share.result.exact and ranked.result.exact and share.cpu <= 2,
        f"about {each * len(origins):.0f} s",
    )


def main():
    print(describe_machine("numpy", "scipy"), end="\n\n")
    table = Table()
    travelling_share(grid(2), Trips(np.array([0]), np.array([3]), np.ones(1)), np.arange(4))
    all_pairs(table, "5 × 5 mesh", mesh(5, 7))
    all_pairs(table, "6 × 6 mesh", mesh(6, 4))
    if day := real_file("bengaluru/day.xlsx"):
        for path in sorted(real_file("networks").glob("[lp][oa][nr]*.csv")):
            all_pairs(table, path.stem.split("_")[0].title(), read_network(path)[0])
        plan(day)
        planned, whole = time_call(plan, day), time_call(network, day, importance=True)
        table.add(
            "Bengaluru's day", whole, "2 s more", whole.cpu - planned.cpu <= 2, f"plan: {planned}"
        )
    else:
        table.skip("real networks")
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
