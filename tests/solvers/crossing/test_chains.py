import math
from fractions import Fraction

import numpy as np
import pytest

from railbalance.data.crossing.types import Chain
from railbalance.solvers.crossing import elimination, simulation
from railbalance.solvers.crossing.long_run import LongRun, first_entry
from railbalance.solvers.crossing.simulation import cycle_times, simulate
from railbalance.solvers.crossing.transient import probabilities_at


def chain_of(moves):
    origins, targets = np.array(list(moves)).T
    return Chain(max(map(max, moves)) + 1, origins, targets, np.array([*moves.values()], float))


def ladder(size, up, down):
    ups = {(n, n + 1): up for n in range(size - 1)}
    return chain_of(ups | {(b, a): down for a, b in ups})


def stiff(seed, ring):
    random, size = np.random.default_rng(seed), 7
    pairs = [(n, (n + 1) % size) for n in range(size)] if ring else [(0, 1), (0, size - 1)]
    pairs += [(a, b) for a, b in random.integers(0, size, (8, 2)).tolist() if a != b]
    return {pair: Fraction(10 ** random.uniform(-9, 6)) for pair in pairs}


def exact_hours(moves, discount):
    """The discounted hours in each of 7 states from state 0, by Gauss-Jordan in fractions."""
    rows = [[discount * (i == j) for j in range(7)] + [Fraction(i == 0)] for i in range(7)]
    for (a, b), rate in moves.items():
        rows[a][a] += rate
        rows[b][a] -= rate
    for k in range(7):
        rows[k] = [each / rows[k][k] for each in rows[k]]
        for i in set(range(7)) - {k}:
            rows[i] = [x - rows[i][k] * y for x, y in zip(rows[i], rows[k], strict=True)]
    return [row[-1] for row in rows]


SLIGHT = Fraction(1, 10**200)


@pytest.mark.parametrize("ring", [True, False], ids=["irreducible", "reducible"])
@pytest.mark.parametrize("seed", range(6))
def test_stiff_chains_match_rational_arithmetic(seed, ring, monkeypatch):
    monkeypatch.setattr(elimination, "_BLOCK", 1 + seed % 4)
    moves = stiff(seed, ring)
    hours, found = exact_hours(moves, SLIGHT), LongRun(chain_of(moves), 0)
    exact = [float(each * SLIGHT) for each in hours]
    assert found.probabilities == pytest.approx(exact, rel=1e-12, abs=1e-100)
    state, step = np.flatnonzero(found.probabilities)[-1], Fraction(1, 10**20)
    for pair, elasticity in list(zip(moves, found.elasticities(state), strict=True))[::3]:
        nudged = exact_hours(moves | {pair: moves[pair] * (1 + step)}, SLIGHT)
        assert elasticity == pytest.approx(
            float((nudged[state] / hours[state] - 1) / step), abs=1e-10
        )
    stopped = exact_hours({pair: rate for pair, rate in moves.items() if pair[0] != 6}, SLIGHT)
    mean = float(sum(stopped[:6]))
    expected = float(stopped[6] * SLIGHT), mean if mean < 1e100 else math.inf
    assert first_entry(chain_of(moves), 0, 6) == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_chain_that_spans_more_than_a_float():
    found = LongRun(ladder(400, 10, 1), 0)
    assert found.probabilities[-2:] == pytest.approx([0.09, 0.9], rel=1e-12)
    assert found.elasticities(399)[398] == pytest.approx(0.1)


def test_stiff_transients_match_the_closed_form():
    chain = chain_of({(0, 1): 1e6, (1, 2): 1e-9})
    for hours in (1, 1e9):
        exact = (1e6 * -math.expm1(-1e-9 * hours) - 1e-9) / (1e6 - 1e-9)
        assert probabilities_at(chain, 0, hours)[2] == pytest.approx(exact, rel=1e-12, abs=0)


@pytest.mark.parametrize("size", [30, 300])
def test_pure_births_are_poisson(size):
    exact = [math.exp(-2) * 2**n / math.factorial(n) for n in range(29)]
    found = probabilities_at(ladder(size, 1, 0), 0, 2)
    assert found[:29] == pytest.approx(exact, rel=1e-12, abs=0)


def test_intervals_cover_a_rare_probability(monkeypatch):
    monkeypatch.setattr(simulation, "_MOST_CYCLES", 20_000)
    shares, exact = LongRun(ladder(4, 1e-3, 1), 0).factors(3), 1e-9 / 1.001001001
    estimates = [simulate(shares, seed) for seed in range(20)]
    assert sum(each.low < exact < each.high for each in estimates) >= 17
    assert all(each.high / each.low < 1.05 for each in estimates)
    assert simulate(shares, 0) == estimates[0] != estimates[1]


def test_a_wrong_guide_adds_no_bias():
    chain, guide = ladder(3, 1, 2), np.array([0, 1, 0.7])
    times = cycle_times(chain, 0, np.array([0, 0, 1.0]), guide, np.random.default_rng(0))
    assert times.mean() == pytest.approx(1 / 4, rel=0.02)
