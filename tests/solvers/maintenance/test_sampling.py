"""Draws against their strata, and costs against closed forms."""

import numpy as np
import pytest
from scipy import stats

from railbalance.data.maintenance.types import Cost
from railbalance.solvers.maintenance.sampling import cost_quantiles, make_sampler


@pytest.mark.parametrize("count", [1, 2, 7, 64, 1000])
def test_every_draw_of_a_hypercube_falls_once_in_each_stratum(count):
    draws = make_sampler(2, count, "latin_hypercube", 3).draws(1, 500, range(count))
    assert (np.sort(np.floor(draws * count), axis=0) == np.arange(count)[:, None]).all()


@pytest.mark.parametrize("sampling", ["latin_hypercube", "random"])
def test_draws_are_uniform_and_unrelated(sampling):
    sampler = make_sampler(2, 2000, sampling, 0)
    draws = np.hstack([sampler.draws(stream, 100, range(2000)) for stream in (0, 1)])
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.01
    assert stats.kstest(draws[0], "uniform").pvalue > 0.01
    scaled = np.corrcoef(draws.T)[np.triu_indices(200, 1)] * 2000**0.5
    assert scaled.std() == pytest.approx(1, abs=0.02)
    assert np.abs(scaled).max() < 5.5


def test_random_draws_leave_the_share_of_strata_empty_that_chance_does():
    strata = np.floor(make_sampler(1, 5000, "random", 0).draws(0, 1, range(5000)) * 5000)
    assert len(np.unique(strata)) / 5000 == pytest.approx(1 - np.exp(-1), abs=0.02)


@pytest.mark.parametrize(
    ("distribution", "mode", "shape", "peer"),
    [
        ("triangular", 16, 4, stats.triang(0.2, 10, 30)),
        ("triangular", 10, 4, stats.triang(0, 10, 30)),
        ("triangular", 40, 4, stats.triang(1, 10, 30)),
        ("pert", 16, 4, stats.beta(1.8, 4.2, 10, 30)),
        ("pert", 10, 4, stats.beta(1, 5, 10, 30)),
        ("pert", 34, 10, stats.beta(9, 3, 10, 30)),
        ("normal", None, 4, stats.norm(20, 5)),
    ],
)
def test_costs_have_their_distribution(distribution, mode, shape, peer):
    cost = Cost(0, np.ones((1, 1), bool), peer.mean(), 10, 40, distribution, mode)
    chances = (np.arange(5000) + 0.5) / 5000
    assert cost_quantiles(cost, shape, chances) == pytest.approx(peer.ppf(chances), abs=1e-3)
