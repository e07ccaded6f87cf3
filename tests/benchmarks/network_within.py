"""Times reliability within a travel time beside Graphillion, and three hard cases."""

import multiprocessing
import sys
from itertools import combinations

from graphillion import GraphSet

from railbalance.models.network.needs import Effort, Need
from railbalance.solvers.network.core import useful_links
from railbalance.solvers.network.evaluate import evaluate
from railbalance.solvers.network.paths import Router
from tests.solvers.network.brute import make_graph
from tests.solvers.network.known import grid, read_network, time_limited_rows

from .measure import Table, describe_machine, median_of, real_file, time_call

_EFFORT = Effort(seconds=15)
_SPARE_SECONDS = 5
_PATIENCE = 8


def by_graphillion(graph, need, helped):
    """The paths that are quick enough, then the sets of links that hold one.

    When `helped`, our own code first drops the links that are on no such path.
    """
    kept = sorted(useful_links(Router(graph), need)) if helped else slice(None)
    links = [tuple(pair) for pair in graph.ends[kept].tolist()]
    GraphSet.set_universe(links, traversal="greedy", source=need.source)
    seconds = dict(zip(links, map(round, 60 * graph.minutes[kept]), strict=True))
    paths = GraphSet.paths(need.source, need.targets[0]).cost_le(seconds, round(60 * need.within))
    chances = dict(zip(links, (1 - graph.link_failure[kept]).tolist(), strict=True))
    return GraphSet({}).including(paths).probability(chances)


def time_graphillion(graph, need, helped):
    """In a fresh process, because it remembers what it has worked out. None if it was stopped."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(int)
        try:
            return pool.apply_async(time_call, (by_graphillion, graph, need, helped)).get(_PATIENCE)
        except multiprocessing.TimeoutError:
            return None


def beside_graphillion(table, row, graph, need):
    ours = median_of(3, lambda: time_call(evaluate, graph, [need]))
    peers = [time_graphillion(graph, need, helped) for helped in (False, True)]
    alone = peers[0]
    right = all(abs(peer.result - float(row["value"])) < 1e-12 for peer in peers if peer)
    right &= abs(ours.result.reliability - float(row["value"])) < 1e-12
    met = right and (ours.cpu <= alone.cpu if alone else ours.wall <= _PATIENCE)
    alone, helped = (f"{peer.cpu:.3g} s" if peer else f"over {_PATIENCE} s" for peer in peers)
    what = f"{row['terminals'].replace('|', ' to ')}, {row['limit_minutes']} min"
    table.add(what, f"{ours.cpu:.3g} s", "no slower than alone", met, f"{alone}; helped, {helped}")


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
    hard_case(table, "40 × 40 grid, corners", grid(40), Need(0, (1599,)))
    complete = make_graph(list(combinations(range(60), 2)), 0.9)
    hard_case(table, "complete graph of 60 nodes, all", complete, Need(0, tuple(range(1, 60))))
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
