"""Times exact connectivity beside Graphillion, which the extra `bench` installs.

Run it as `python -m tests.benchmarks.network`. With `--quick` it leaves out the 11 × 11 corners,
which take Graphillion the longest.
"""

import sys
from multiprocessing import get_context

from tests.solvers.network.known import grid, known_questions, renumbered, solve

from .measure import Table, describe_machine, median_of, real_file, time_call, time_command

_PEER_SECONDS_ON_GRID = 10
_PEER_SECONDS_ON_REAL = 5
_KINDS = {"two_terminal": "two nodes", "k_terminal": "termini", "all_terminal": "all nodes"}
_LARGEST = """
from tests.benchmarks.measure import time_call
from tests.solvers.network.known import grid, solve
solve(grid(8), [0, 63])
timing = time_call(solve, grid(12), [0, 143])
print(timing.result.reliability, timing.wall, timing.cpu)
"""


def by_graphillion(graph, terminals):
    from graphillion import GraphSet, Universe

    links = [tuple(pair) for pair in graph.ends.tolist()]
    chances = dict(zip(links, (1 - graph.link_failure).tolist(), strict=True))

    def reliability():
        Universe.set_universe(links, traversal="bfs", source=terminals[0])
        return GraphSet.reliability(chances, terminals)

    return time_call(reliability)


def time_peer(graph, terminals, seconds=None):
    """In a process of its own, since nothing else can stop it. None if it runs out of time."""
    with get_context("spawn").Pool(1) as pool:
        pool.apply(by_graphillion, (grid(3), [0, 8]))
        job = pool.apply_async(by_graphillion, (graph, terminals))
        job.wait(seconds)
        return job.get() if job.ready() else None


def time_ours(graph, terminals, importance=False):
    return median_of(5, lambda: time_call(solve, graph, terminals, importance))


def agree(*values):
    return max(values) - min(values) < 1e-12


def milliseconds(timing):
    return f"{1000 * timing.wall:.1f} ms (CPU {1000 * timing.cpu:.1f} ms)"


def grid_beside_peer(table, side, corners, times, known):
    graph, terminals = grid(side), [0, side**2 - 1] if corners else list(range(side**2))
    # They take turns, so that a busy spell slows both. The turn with the middle ratio counts.
    turns = []
    while len(turns) < 5 and sum(peer.cpu for _, peer in turns) < _PEER_SECONDS_ON_GRID:
        turns.append((time_ours(graph, terminals), time_peer(graph, terminals)))
    ours, peer = sorted(turns, key=lambda turn: turn[1].cpu / turn[0].cpu)[(len(turns) - 1) // 2]
    value = known.get((f"grid{side}", len(terminals)), peer.result)
    right, ratio = agree(ours.result.reliability, peer.result, value), peer.cpu / ours.cpu
    what = f"{side} × {side} grid, {'corners' if corners else 'all nodes'}"
    figure = f"{milliseconds(ours)}, {ratio:.1f}× faster"
    table.add(what, figure, f"{times}×", right and ratio >= times, peer)


def largest_grid(table, known):
    process = time_command(sys.executable, "-c", _LARGEST)
    value, wall, cpu = map(float, process.result.split()[-3:])
    right = agree(value, known["grid12", 2]) if known else None
    figure = f"{wall:.3g} s (CPU {cpu:.3g} s), {process.peak_mb:.0f} MB"
    met = wall <= 10 and process.peak_mb <= 500 and right
    table.add("12 × 12 grid, corners", figure, "10 s, 500 MB", met)


def renumbered_grid(table):
    graph, terminals = grid(10), [0, 99]
    ours, shuffled = time_ours(graph, terminals), time_ours(*renumbered(graph, terminals, 0))
    met = agree(ours.result.reliability, shuffled.result.reliability)
    met = met and shuffled.cpu <= 1.5 * ours.cpu
    what = "10 × 10 corners, renumbered at random"
    table.add(what, milliseconds(shuffled), "1.5× as long", met, milliseconds(ours))


def real_network(table, row, graph, terminals):
    ours, full = time_ours(graph, terminals), time_ours(graph, terminals, importance=True)
    peer = time_peer(graph, terminals, _PEER_SECONDS_ON_REAL)
    right = agree(ours.result.reliability, full.result.reliability, float(row["value"]))
    which = row["terminals"].replace("|", " to ") if len(terminals) == 2 else _KINDS[row["kind"]]
    ratio = full.cpu / ours.cpu
    table.add(
        f"{row['network'].split('_')[0].title()}, {which}",
        f"{milliseconds(ours)}; importances {ratio:.1f}× that",
        "25 ms; 5×",
        right and ours.cpu <= 0.025 and ratio <= 5,
        peer or f"stopped at {_PEER_SECONDS_ON_REAL} s",
    )


def main():
    print(describe_machine("numba", "graphillion"), end="\n\n")
    solve(grid(8), [0, 63])
    table, folder = Table(), real_file("networks")
    questions = list(known_questions(folder)) if folder else []
    known = {(row["network"], len(nodes)): float(row["value"]) for row, _, nodes in questions}
    for side in (9, 10) if "--quick" in sys.argv else (9, 10, 11):
        grid_beside_peer(table, side, True, 50, known)
    for side in (10, 11, 12):
        grid_beside_peer(table, side, False, 4, known)
    largest_grid(table, known)
    renumbered_grid(table)
    for question in questions:
        if not question[0]["network"].startswith("grid"):
            real_network(table, *question)
    if not questions:
        table.skip("real networks")
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
