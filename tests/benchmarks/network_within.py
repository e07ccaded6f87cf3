"""Times reliability within a travel time beside Graphillion, and three hard cases."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context

from graphillion import GraphSet

from railbalance.models.network.needs import Effort, Need
from railbalance.solvers.network.core import useful_links
from railbalance.solvers.network.evaluate import evaluate
from railbalance.solvers.network.paths import Router
from tests.solvers.network.brute import make_graph
from tests.solvers.network.known import read_network, square_grid, time_limited_rows

from .measure import Table, describe_machine, median_of, real_file, time_call

_EFFORT = Effort(seconds=15)
_SPARE_SECONDS = 5


def by_graphillion(graph, need):
    """The paths that are quick enough, then the sets of links that hold one.

    It is spared the links that are on no such path; with them it takes minutes.
    """
    useful = sorted(useful_links(Router(graph), need))
    links = [tuple(pair) for pair in graph.ends[useful].tolist()]
    GraphSet.set_universe(links, traversal="greedy", source=need.source)
    seconds = dict(zip(links, map(round, 60 * graph.minutes[useful]), strict=True))
    paths = GraphSet.paths(need.source, need.targets[0]).cost_le(seconds, round(60 * need.within))
    chances = dict(zip(links, (1 - graph.link_failure[useful]).tolist(), strict=True))
    return GraphSet({}).including(paths).probability(chances)


def first_call(function, graph, need):
    """In a fresh process, because Graphillion remembers what it has worked out."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(time_call, function, graph, need).result()


def beside_graphillion(table, row, graph, need):
    ours = median_of(3, lambda: time_call(evaluate, graph, [need]))
    peer = median_of(3, lambda: first_call(by_graphillion, graph, need))
    values = ours.result.reliability, peer.result
    right = all(abs(value - float(row["value"])) < 1e-12 for value in values)
    what = f"{row['terminals'].replace('|', ' to ')}, {row['limit_minutes']} min"
    table.add(what, ours, "no slower", right and ours.cpu <= peer.cpu, peer)


def hard_case(table, what, graph, need):
    ours = time_call(evaluate, graph, [need], effort=_EFFORT)
    chance, allowed = ours.result, _EFFORT.seconds + _SPARE_SECONDS
    answer = "exact" if chance.exact else "bounds {:.7f} to {:.7f}".format(*chance.bounds)
    figure = f"{ours}; {chance.reliability:.7f}, {answer}"
    table.add(what, figure, f"{allowed} s", ours.wall <= allowed)


def main():
    print(describe_machine("numpy", "graphillion"), end="\n\n")
    table, folder = Table(), real_file("networks")
    if folder is None:
        table.skip("real networks")
    else:
        for case in time_limited_rows(folder):
            beside_graphillion(table, *case)
        graph, number = read_network(folder / "london_tube.csv")
        need = Need(number["Heathrow Terminal 4"], (number["Upminster"],), within=106)
        hard_case(table, "Heathrow Terminal 4 to Upminster, 106 min", graph, need)
    hard_case(table, "40 × 40 grid, corners", square_grid(40), Need(0, (1599,)))
    complete = make_graph(list(combinations(range(60), 2)), 0.9)
    hard_case(table, "complete graph of 60 nodes, all", complete, Need(0, tuple(range(1, 60))))
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
