from dataclasses import replace
from math import inf

import numpy as np
import pytest

from railbalance.models.network.needs import Need
from railbalance.solvers.network.evaluate import evaluate
from railbalance.solvers.network.factoring import factor
from railbalance.solvers.network.paths import critical_parts, quickest_minutes

from .brute import brute, make_graph, random_graph
from .known import grid, time_limited_rows


def random_needs(graph, seed):
    rng = np.random.default_rng([seed, 1])
    nodes, links = len(graph.node_failure), len(graph.ends)
    return [
        Need(
            int(rng.integers(nodes)),
            tuple(rng.integers(nodes, size=rng.choice([0, 1, 1, 1, 1, 1, 1, 2, 2, 3])).tolist()),
            any_target=rng.random() < 0.3,
            within=rng.choice([None, None, None, 0, 0.3, 0.6, 1, 1.5, 2, 3]),
            links=tuple(rng.integers(links, size=int(rng.random() < 0.15)).tolist()),
        )
        for _ in range(rng.choice([1, 1, 2, 3]))
    ]


def assert_same(found, expected):
    assert found.exact
    assert found.reliability == pytest.approx(expected.reliability, abs=1e-13)
    assert found.unreliability == pytest.approx(expected.unreliability, abs=1e-13)


def check_against_enumeration(seed):
    graph = random_graph(seed)
    needs = random_needs(graph, seed)
    expected, found = brute(graph, needs), evaluate(graph, needs, importance=True)
    for chance in (found, evaluate(graph, needs), factor(graph, needs)):
        assert_same(chance, expected)
    assert found.link_importance == pytest.approx(expected.link_importance, abs=1e-13)
    assert found.node_importance == pytest.approx(expected.node_importance, abs=1e-13)


@pytest.mark.parametrize("batch", range(6))
def test_any_needs_match_enumeration(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        check_against_enumeration(seed)


@pytest.mark.parametrize("seed", range(8))
def test_time_limits_and_joint_needs_on_a_grid_match_factoring(seed):
    rng = np.random.default_rng(seed)
    graph = grid(4, rng.uniform(0, 0.4, 24), rng.choice([0, 0, 0, 0.1], 16))
    graph = replace(graph, minutes=rng.choice([0.5, 0.7, 1, 4 / 3], 24))
    a, b, c, d, e = rng.permutation(16)[:5].tolist()
    needs = [Need(a, (b,), within=quickest_minutes(graph, a, b) + 2.5)]
    needs += [Need(c, (d, e), any_target=True, within=2.5)] * (seed % 2)
    assert_same(evaluate(graph, needs), factor(graph, needs))


def test_critical_parts_are_those_whose_loss_leaves_no_chance():
    for seed in range(200):
        graph = random_graph(seed)
        needs = random_needs(graph, seed)
        chance = brute(graph, needs)
        # Without a part, the reliability falls by its importance times its chance of working.
        falls = (
            chance.link_importance * (1 - graph.link_failure),
            chance.node_importance * (1 - graph.node_failure),
        )
        expected = tuple(
            np.flatnonzero((fall > 0) & (fall > chance.reliability * (1 - 1e-11))).tolist()
            for fall in falls
        )
        assert critical_parts(graph, needs) == expected


def test_quickest_minutes_avoid_parts_certain_to_fail():
    ends = [(0, 1), (0, 2), (2, 1), (0, 3), (3, 1)]
    graph = make_graph(ends, [1, 0, 0, 0.5, 0], [0, 0, 1, 0, 0], [1, 1, 1, 2, 2.5])
    assert [quickest_minutes(graph, 0, node) for node in range(5)] == [0, 4.5, inf, 2, inf]


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
def test_the_limit_is_inclusive_and_no_wider(scale):
    graph = make_graph([(0, 1), (1, 2), (0, 2)], minutes=np.array([0.1, 0.2, 5]) * scale)
    assert evaluate(graph, [Need(0, (2,), within=0.3 * scale)]).reliability == pytest.approx(0.81)
    assert evaluate(graph, [Need(0, (2,), within=0.29999 * scale)]).reliability == 0


def test_a_tiny_unreliability_keeps_its_digits():
    graph = make_graph([(0, 1), (1, 2), (0, 2), (0, 2)], 1e-15, minutes=[1, 1, 2, 3])
    chance = evaluate(graph, [Need(0, (2,), within=2)], importance=True)
    assert chance.unreliability == pytest.approx(2e-30, rel=1e-12, abs=0)
    assert chance.link_importance == pytest.approx([1e-15, 1e-15, 2e-15, 0], rel=1e-12, abs=0)


def test_no_needs_always_hold():
    chance = evaluate(grid(2), [], importance=True)
    assert (chance.reliability, chance.link_importance.tolist()) == (1, [0] * 4)


def test_time_limits_on_real_networks(real):
    rows = list(time_limited_rows(real / "networks"))
    assert len(rows) == 8
    for row, graph, need in rows:
        chance = evaluate(graph, [need])
        assert chance.exact
        assert chance.reliability == pytest.approx(float(row["value"]), abs=1e-12)
