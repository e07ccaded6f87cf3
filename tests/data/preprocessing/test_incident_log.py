from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from railbalance.data.preprocessing.incident_log.levels import duration_levels
from railbalance.data.preprocessing.incident_log.rates import (
    count_interval,
    gap_test,
    unrounded_hours,
)


def spread(minutes, labels):
    labels = np.asarray(labels)
    return sum(minutes[labels == n].var() * np.sum(labels == n) for n in set(labels.tolist()))


@pytest.mark.parametrize("seed", range(5))
def test_levels_match_the_best_of_all_assignments(seed):
    minutes = np.random.default_rng(seed).integers(1, 25, 6).astype(float)
    best = min(spread(minutes, labels) for labels in product(range(3), repeat=6))
    assert spread(minutes, duration_levels(minutes, 3, None)) == pytest.approx(best)


@pytest.mark.parametrize(("seed", "levels"), list(product(range(8), (1, 2, 3, 4))))
def test_levels_match_the_best_of_all_cuts(seed, levels):
    minutes = np.random.default_rng(seed).lognormal(1.5, 1, 30).round()
    cuts = combinations(np.unique(minutes)[1:], levels - 1)
    best = min(spread(minutes, np.searchsorted(each, minutes, "right")) for each in cuts)
    found = duration_levels(minutes, levels, None)
    assert spread(minutes, found) == pytest.approx(best)
    assert found.max() == levels - 1


def test_levels_are_added_only_until_the_understatement_is_small():
    minutes = np.random.default_rng(0).lognormal(1.5, 1, 500)
    found = duration_levels(minutes, 3, 0.01)
    fewer = duration_levels(minutes, found.max(), None)
    assert spread(minutes, found) <= 0.01 * np.sum(minutes**2) < spread(minutes, fewer)


@pytest.mark.parametrize("count", [1, 7, 5000])
def test_each_end_of_an_interval_leaves_a_poisson_tail_of_2_5_percent(count):
    low, high = count_interval(count)
    assert stats.poisson.sf(count - 1, low) == pytest.approx(0.025)
    assert stats.poisson.cdf(count, high) == pytest.approx(0.025)


def test_distance_matches_scipy_and_the_plot_finds_the_rate():
    hours = np.random.default_rng(0).exponential(4, 5000).cumsum()
    gaps, test = np.diff(hours), gap_test(hours)
    assert test.distance == pytest.approx(stats.kstest(gaps, "expon", (0, gaps.mean())).statistic)
    assert test.slope == pytest.approx(0.25, rel=0.05)


@pytest.mark.parametrize("count", [6, 30, 300])
def test_random_incidents_are_rejected_one_time_in_twenty(count):
    rng = np.random.default_rng(count)
    tests = [gap_test(rng.exponential(size=count).cumsum()) for _ in range(3000)]
    assert np.mean([t.distance > t.critical for t in tests]) == pytest.approx(0.05, abs=0.013)
    assert np.mean([t.distance > t.plain_critical for t in tests]) < 0.015


def test_rounded_times_pass_and_clockwork_fails():
    seconds = np.random.default_rng(1).exponential(10, 20_000).cumsum().round() * 60
    rounded, spread_out = gap_test(seconds / 3600), gap_test(unrounded_hours(seconds))
    assert spread_out.distance < spread_out.critical < rounded.distance
    clockwork = gap_test(unrounded_hours(np.arange(30) * 7200.0))
    assert clockwork.distance > clockwork.critical
