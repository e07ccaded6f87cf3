import itertools
from dataclasses import replace

import numpy as np
import pytest

from railbalance.models.network.needs import Need, TooHardError
from railbalance.solvers.network import frontier
from railbalance.solvers.network.ordering import sweep_order
from railbalance.solvers.network.reductions import Reduction
from tests.solvers.network.brute import brute, make_graph, random_graph
from tests.solvers.network.known import (
    grid,
    known_questions,
    read_rows,
    renumbered,
    solve,
)


@pytest.fixture(params=["plain", "compiled"])
def path(request, monkeypatch):
    allowance = np.inf if request.param == "plain" else 0
    monkeypatch.setattr(frontier, "is_loaded", lambda kernel: False)
    monkeypatch.setattr(frontier, "PLAIN_STATES", allowance)
    monkeypatch.setattr(frontier, "PLAIN_STATES_PER_PROCESS", allowance)
    monkeypatch.setattr(frontier, "_STATES_PER_CALL", 7)


def dense_graph(seed):
    """Most small random graphs reduce to nothing. These leave work for the sweep."""
    rng = np.random.default_rng(seed)
    ends = rng.permutation(list(itertools.combinations(range(5), 2)))[:9]
    failure = rng.choice([0, 1, 0.1, 0.25, 0.5, 0.9], 14, p=[0.2, 0.05, 0.2, 0.25, 0.2, 0.1])
    return make_graph(ends, failure[:9], failure[9:])


@pytest.mark.parametrize("make", [random_graph, dense_graph])
def test_random_graphs_agree_with_enumeration(path, make):
    for seed in range(80):
        graph, rng = make(seed), np.random.default_rng([seed, 1])
        nodes = len(graph.node_failure)
        terminals = rng.integers(nodes, size=rng.integers(1, 5)).tolist()
        if seed % 4 == 0:
            terminals = list(range(nodes))
        truth = brute(graph, [Need(terminals[0], tuple(terminals))])
        full = solve(graph, terminals, importance=True)
        for found in (full, solve(graph, terminals)):
            assert found.reliability == pytest.approx(truth.reliability, abs=1e-13), seed
            assert found.unreliability == pytest.approx(truth.unreliability, abs=1e-13), seed
        assert full.link_importance == pytest.approx(truth.link_importance, abs=1e-13), seed
        assert full.node_importance == pytest.approx(truth.node_importance, abs=1e-13), seed


@pytest.mark.parametrize("seed", range(4))
def test_importance_is_the_difference_of_two_evaluations(seed):
    """On graphs of many blocks, too large to enumerate."""
    rng = np.random.default_rng(seed)
    pieces = [rng.integers(7, size=(14, 2)) + 6 * piece for piece in range(4)]
    ends = np.concatenate([*pieces, [(node, node + 1) for node in range(28)]])
    graph = make_graph(ends, rng.choice([0, 0.1, 0.4, 1], len(ends), p=[0.1, 0.4, 0.4, 0.1]))
    graph = replace(graph, node_failure=rng.choice([0, 0.1], 29))
    terminals = rng.choice(29, 2 + 5 * seed, replace=False).tolist()
    found = solve(graph, terminals, importance=True)
    for kind in ("link", "node"):
        for part, importance in enumerate(getattr(found, f"{kind}_importance")):
            values = []
            for certain in (0, 1):
                failure = getattr(graph, f"{kind}_failure").copy()
                failure[part] = certain
                changed = replace(graph, **{f"{kind}_failure": failure})
                values.append(solve(changed, terminals).reliability)
            assert importance == pytest.approx(values[0] - values[1], abs=1e-13)


def test_known_values(real):
    checked = 0
    for row, graph, terminals in known_questions(real / "networks"):
        if row["network"] not in ("grid10", "grid11", "grid12"):
            found = solve(graph, terminals)
            assert found.reliability == pytest.approx(float(row["value"]), abs=1e-12), row
            checked += 1
    assert checked == 20


def test_berlins_importances(real):
    questions = known_questions(real / "networks")
    _, graph, terminals = next(q for q in questions if q[0]["terminals"].startswith("Virchowstr.|"))
    rows = read_rows(real / "networks" / "birnbaum_berlin_tram.csv")
    known = {(row["from"], row["to"]): float(row["birnbaum"]) for row in rows}
    links = read_rows(real / "networks" / "berlin_tram.csv")
    expected = [known[link["from"], link["to"]] for link in links]
    found = solve(graph, terminals, importance=True)
    assert found.link_importance == pytest.approx(expected, abs=1e-12)


def test_a_grid_with_failing_nodes(path):
    found = solve(grid(6, node_failure=0.05), [0, 35])
    assert found.reliability == pytest.approx(0.8487025448, abs=1e-10)


@pytest.mark.parametrize("failure", [1e-15, 1 - 1e-9])
def test_tiny_chances_keep_their_digits(path, failure):
    graph = make_graph([*itertools.combinations(range(5), 2), (4, 5), (3, 5)], failure)
    for terminals in ((0, 5), tuple(range(6))):
        found, truth = solve(graph, terminals, True), brute(graph, [Need(0, terminals)])
        assert found.unreliability == pytest.approx(truth.unreliability, rel=1e-12, abs=0)
        assert found.reliability == pytest.approx(truth.reliability, rel=1e-12, abs=0)
        largest = truth.link_importance.max()
        assert found.link_importance == pytest.approx(truth.link_importance, abs=1e-12 * largest)


def test_chances_typed_as_integers(path):
    graph = replace(grid(3), link_failure=np.zeros(12, int), node_failure=np.zeros(9, int))
    found = solve(graph, range(9), importance=True)
    assert (found.reliability, found.unreliability) == (1, 0)


def test_parallel_links_and_loops():
    found = solve(make_graph([(0, 1), (1, 0), (0, 1), (1, 1)]), [0, 1], importance=True)
    assert found.unreliability == pytest.approx(0.001)
    assert found.link_importance == pytest.approx([0.01, 0.01, 0.01, 0])


def test_a_graph_in_several_pieces():
    one = make_graph(list(itertools.combinations(range(4), 2)))
    graph = make_graph(np.concatenate([one.ends, one.ends + 4]), node_failure=np.zeros(9))
    alone = brute(one, [Need(0, (3,))]).reliability
    assert solve(graph, [4, 7]).reliability == pytest.approx(alone, abs=1e-13)
    for terminals in ([0, 7], [0, 3, 8], range(9)):
        found = solve(graph, terminals, importance=True)
        assert (found.reliability, found.unreliability) == (0, 1)
        assert not found.link_importance.any()


def test_a_long_chain_of_blocks():
    clique = np.array(list(itertools.combinations(range(4), 2)))
    graph = make_graph(np.concatenate([clique + 3 * n for n in range(600)]))
    each = brute(make_graph(clique), [Need(0, (3,))]).reliability
    assert solve(graph, [0, 1800]).reliability == pytest.approx(each**600, rel=1e-10)


def frontier_widths(graph, terminals):
    reduction = Reduction(graph, terminals, keep_certain=True)
    block = max(reduction.blocks, key=lambda block: len(block.links))
    order = sweep_order(block, np.inf)
    taken = (set(order[:count]) for count in range(len(order)))
    return [sum(not block.links[node].keys() <= some for node in some) for some in taken]


@pytest.mark.parametrize("terminals", [[0, 63], [10, 29, 50], list(range(64))])
def test_numbering_does_not_change_the_work(terminals):
    whole = grid(8)
    holed = make_graph(np.delete(whole.ends, [9, 17, 30, 44, 70, 71, 85, 99], axis=0))
    for graph in (whole, holed):
        widths = frontier_widths(graph, terminals)
        assert max(widths) <= 9
        for seed in range(3):
            assert frontier_widths(*renumbered(graph, terminals, seed)) == widths


def test_the_memory_cap_leaves_true_bounds():
    graph, terminals = grid(7, 0.3, 0.01), [0, 2]
    with pytest.raises(TooHardError) as raised:
        solve(graph, terminals, megabytes=0.2)
    assert raised.value.low <= solve(graph, terminals).reliability <= raised.value.high < 1


@pytest.mark.parametrize(
    ("graph", "seconds"),
    [(grid(14), 0.2), (grid(25), 30), (make_graph(list(itertools.combinations(range(40), 2))), 30)],
)
def test_too_dense_a_network_is_refused(graph, seconds):
    with pytest.raises(TooHardError):
        solve(graph, [0, len(graph.node_failure) - 1], seconds=seconds)


def test_perfect_links_make_a_dense_network_easy():
    assert solve(grid(25, 0.0), range(625)).unreliability == 0
