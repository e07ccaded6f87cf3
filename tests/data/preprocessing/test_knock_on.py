import numpy as np
import pytest
from scipy.special import gammainc, zeta

from railbalance.data.preprocessing.knock_on import knock_on_headways


def test_random_gaps_give_the_closed_form_right_up_to_the_limit():
    rho = np.array([1e-6, 0.01, 0.3, 0.6, 0.9, 0.99, 0.9999, 1 - 1e-6, 1 - 1e-8])
    assert knock_on_headways(rho, 1) == pytest.approx(rho / (2 * (1 - rho)), rel=1e-7)


@pytest.mark.parametrize("gap_cv", [0.02, 0.2, 0.72, 1.5, 5])
@pytest.mark.parametrize("rho", [0.05, 0.5, 0.8, 0.95])
def test_it_equals_spitzers_series_summed_term_by_term(rho, gap_cv):
    shape = np.arange(1, 60 * gap_cv**2 / (1 - rho) ** 2 + 200) / gap_cv**2
    series = np.sum(gammainc(shape, shape * rho) - gammainc(shape + 1, shape * rho) / rho)
    assert knock_on_headways(np.array([rho]), gap_cv)[0] == pytest.approx(series, 1e-6, 1e-200)


def test_nearly_even_gaps_near_the_limit_follow_the_gaussian_random_walk():
    rho, gap_cv = 1 - 1e-7, 1e-3
    expected = gap_cv**2 / (2 * rho * (1 - rho)) + gap_cv * zeta(0.5) / np.sqrt(2 * np.pi)
    assert knock_on_headways(np.array([rho]), gap_cv)[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("rho", "gap_cv"), [(0.9, 0.22), (0.7, 0.72), (0.5, 1.5)])
def test_it_agrees_with_simulated_trains(rho, gap_cv):
    gaps = np.random.default_rng(1).gamma(gap_cv**-2, gap_cv**2 / rho, 2_000_000)
    walk = np.cumsum(1 - gaps)
    waits = walk - np.minimum.accumulate(np.minimum(walk, 0))
    assert knock_on_headways(np.array([rho]), gap_cv)[0] == pytest.approx(waits.mean(), rel=0.02)


def test_clockwork_has_no_delay_until_the_limit():
    assert knock_on_headways(np.array([0, 0.999, 1, 1.2]), 0).tolist() == [0, 0, np.inf, np.inf]
