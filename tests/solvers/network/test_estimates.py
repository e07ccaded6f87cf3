from itertools import combinations
from math import comb, inf

import numpy as np
import pytest

from railbalance.models.network.needs import Effort, Need
from railbalance.solvers.network.core import find_core
from railbalance.solvers.network.diagrams.build import build
from railbalance.solvers.network.diagrams.layers import FAILS, UNKNOWN
from railbalance.solvers.network.estimates import bounds, sampling
from railbalance.solvers.network.evaluate import evaluate

from .brute import brute, make_graph, random_graph
from .known import grid
from .test_evaluate import random_needs

NO_ROOM = Effort(megabytes=1e-4)


@pytest.fixture(autouse=True)
def few_samples(monkeypatch):
    monkeypatch.setattr("railbalance.solvers.network.estimates.estimate._MOST_SAMPLES", 1000)


def assert_sound(chance, truth):
    assert not chance.exact
    low, high = chance.bounds
    assert low <= truth <= high
    assert low <= chance.interval[0] <= chance.reliability <= chance.interval[1] <= high
    assert chance.reliability + chance.unreliability == pytest.approx(1)


def test_bounds_always_hold_and_intervals_nearly_always():
    covered = []
    for seed in range(500):
        graph = random_graph(seed)
        needs = random_needs(graph, seed)
        chance = evaluate(graph, needs, effort=Effort(megabytes=1e-4, seed=seed))
        if not chance.exact:
            truth = brute(graph, needs).reliability
            assert_sound(chance, truth)
            covered.append(chance.interval[0] <= truth <= chance.interval[1])
    assert len(covered) > 50
    assert np.mean(covered) > 0.9


@pytest.mark.parametrize("joint", [False, True])
def test_a_cut_short_diagram_gives_close_bounds_and_importances(joint):
    graph = grid(5, 0.02)
    needs = [Need(0, (24,), within=10)] + [Need(4, (20, 12))] * joint
    exact = evaluate(graph, needs, importance=True)
    chance = evaluate(graph, needs, importance=True, effort=Effort(megabytes=2 if joint else 0.6))
    assert_sound(chance, exact.reliability)
    assert chance.bounds[1] - chance.bounds[0] < 1e-3
    assert chance.unreliability == pytest.approx(exact.unreliability, rel=0.02)
    assert chance.link_importance == pytest.approx(exact.link_importance, abs=0.01)


def test_sampling_what_a_diagram_leaves_unknown_is_unbiased():
    graph, needs = grid(5, 0.3), [Need(0, (24,), within=10)]
    core = find_core(graph, needs)
    diagram = build(core, 10, 0.1)
    fails, unknown = diagram.chances(core.failure)[[FAILS, UNKNOWN]]
    failures, samples = sampling.Sampler(core, 0, 100).count_failures(diagram, 50_000, inf)
    assert 0.05 < unknown < 0.95
    expected = evaluate(graph, needs).unreliability
    assert fails + unknown * failures / samples == pytest.approx(expected, abs=0.006)


def test_sampled_importances_include_parts_that_never_work():
    graph = make_graph(
        [(0, 1), (1, 3), (0, 2), (2, 3), (1, 2), (0, 3)],
        [0.2, 0.3, 0, 0.4, 0.5, 1],
        [0.1, 0, 0.2, 0],
    )
    needs = [Need(0, (3,), within=3)]
    chance, expected = evaluate(graph, needs, importance=True, effort=NO_ROOM), brute(graph, needs)
    assert not chance.exact
    assert chance.link_importance == pytest.approx(expected.link_importance, abs=0.04)
    assert chance.node_importance == pytest.approx(expected.node_importance, abs=0.04)


def test_the_seed_fixes_the_estimate_and_the_user_is_told():
    graph, needs, said = grid(4, 0.3), [Need(0, (15,), within=8)], []
    first, again, other = (
        evaluate(graph, needs, effort=Effort(megabytes=1e-4, seed=seed), say=said.append)
        for seed in (1, 1, 2)
    )
    assert first.reliability == again.reliability != other.reliability
    assert "estimate" in said[0]


def test_an_interval_has_width_when_no_failure_is_seen():
    graph, needs = grid(4, 1e-4), [Need(0, (15,), within=8)]
    chance = evaluate(graph, needs, effort=Effort(seconds=0))
    truth = evaluate(graph, needs).reliability
    assert_sound(chance, truth)
    assert chance.interval[0] < truth < chance.interval[1]


def test_a_corridor_bounds_a_long_way_across_a_grid():
    core = find_core(grid(5), [Need(0, (24,))])
    truth = evaluate(grid(5), [Need(0, (24,))]).unreliability
    assert truth <= bounds.most_by_corridors(core, inf, 100) < 1.5 * truth
    assert 0.8 * truth < bounds.least_by_cuts(core, inf) <= truth


def test_a_complete_graph_against_gilberts_recurrence():
    size, q, joined = 30, 0.7, [0, 1]
    for n in range(2, size + 1):
        apart = (comb(n - 1, k - 1) * joined[k] * q ** (k * (n - k)) for k in range(1, n))
        joined.append(1 - sum(apart))
    graph = make_graph(list(combinations(range(size), 2)), q)
    chance = evaluate(graph, [Need(0, tuple(range(1, size)))], effort=Effort(seconds=0.1))
    assert_sound(chance, joined[size])
    assert chance.reliability == pytest.approx(joined[size], abs=0.003)
