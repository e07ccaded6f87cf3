"""The share of passengers who can travel, against enumeration and against one pair at a time."""

from itertools import permutations

import numpy as np
import pytest

from railbalance.data.line.types import Trips
from railbalance.models.network.needs import Effort, Need
from railbalance.solvers.network.demand.share import travelling_share
from railbalance.solvers.network.evaluate import evaluate

from .brute import brute, make_graph, random_graph
from .known import grid


def random_trips(graph, seed, count):
    rng = np.random.default_rng(seed)
    pairs = rng.permutation(list(permutations(range(len(graph.node_failure)), 2)))[:count]
    return Trips(*pairs.T, rng.uniform(1, 100, len(pairs)))


def share(graph, trips, importance=True, **caps):
    links = np.arange(len(graph.ends))
    return travelling_share(graph, trips, links, importance=importance, effort=Effort(**caps))


def figures(chance):
    return np.array([chance.unreliability, *chance.link_importance, *chance.node_importance])


def pair_by_pair(solve, graph, trips):
    pairs = zip(trips.origins.tolist(), trips.destinations.tolist(), strict=True)
    each = [figures(solve(graph, [Need(a, (b,))])) for a, b in pairs]
    return np.average(each, axis=0, weights=trips.passengers)


@pytest.mark.parametrize("seed", range(60))
def test_share_and_importances_match_enumeration(seed):
    graph = random_graph(seed)
    trips = random_trips(graph, seed, 6)
    expected = pair_by_pair(brute, graph, trips)
    assert figures(share(graph, trips)) == pytest.approx(expected, abs=1e-12)
    assert share(graph, trips, False).reliability == pytest.approx(1 - expected[0], abs=1e-12)


@pytest.mark.parametrize("node_failure", [0, 0.03])
def test_a_mesh_with_a_bridge_a_ring_and_a_branch(node_failure):
    more = [(5, 16), (16, 17), (17, 18), (18, 16), (10, 19), (19, 20), (19, 21)]
    graph = make_graph([*grid(4).ends, *more], np.linspace(0, 0.3, 31), node_failure)
    trips = random_trips(graph, 1, 25)
    expected = pair_by_pair(lambda *asked: evaluate(*asked, importance=True), graph, trips)
    assert figures(share(graph, trips)) == pytest.approx(expected, abs=1e-12)


def test_a_tiny_loss_keeps_its_digits():
    ring = make_graph([(0, 1), (1, 2), (2, 3), (3, 0)], 1e-9)
    found = share(ring, Trips(np.array([0]), np.array([2]), np.ones(1)))
    assert found.unreliability == pytest.approx((2e-9 - 1e-18) ** 2, rel=1e-12, abs=0)


def test_past_the_cap_the_estimate_covers_the_exact_value():
    graph = grid(3, 0.15, 0.05)
    trips = random_trips(graph, 2, 30)
    exact, rough = share(graph, trips), share(graph, trips, megabytes=0)
    assert exact.exact and not rough.exact
    assert rough.bounds[0] <= rough.interval[0] < exact.reliability < rough.interval[1]
    assert rough.interval[1] <= rough.bounds[1] and np.ptp(rough.interval) < 0.02
    assert figures(rough) == pytest.approx(figures(exact), abs=0.02)
