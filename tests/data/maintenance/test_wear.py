import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from railbalance.data.maintenance.build import build_maintenance, read_maintenance
from railbalance.data.preprocessing.wear import fitted_matrix
from railbalance.solvers.maintenance.policy import best_policy

from .inputs import built, matrix, refusals, sheets

SCALE = {"conditions": "condition|0|1|2|3|4|5", "transitions": None}
CURVE = "age,condition,scatter | 0,0,0.3 | 4,1, | 8,5,0.3"
VISITS = (
    "asset,date,reading | a,2001,0 | a,2002-02-01,1 | a,2002-11-30,0 | a,2003,1 | a,2004,0"
    "| a,2005,0 | b,1990,1 | b,2010,1 | b,2012,1"
)
FIX = "measure,from,to,probability | fix,1,0,1"


def test_a_curve_integrates_its_scatter_over_each_bin():
    found = matrix(built({"step_years": 2}, curves=CURVE, **SCALE))
    for start, mean in enumerate([0.5, 3, 4, 5, 6, 7]):
        edges = [-np.inf, *np.arange(start + 0.5, 5), np.inf]
        expected = [0] * start + np.diff(stats.norm.cdf(edges, mean, 0.3)).tolist()
        assert_allclose(found[start], expected, atol=2e-6)


def test_a_curve_can_give_the_rows_of_the_paper():
    # Solved by hand from the normal quantiles of 0.62, and of 0.18 and 0.94.
    curve = "age,condition,scatter | 0,0,0.2 | 1,0.439,0.2 | 2,1,0.3 | 3,1.871,0.405 | 6,5,0.4"
    found = matrix(built(curves=curve, **SCALE))[:2, :4]
    assert_allclose(found, [[0.62, 0.38, 0, 0], [0, 0.18, 0.76, 0.06]], atol=0.002)


def test_a_falling_curve_mirrors_a_rising_one():
    falling = built(curves="age,condition,scatter | 0,5,0.3 | 4,4, | 8,0,", **SCALE)
    assert_allclose(matrix(falling)[::-1, ::-1], matrix(built(curves=CURVE, **SCALE)))


def test_bad_curves():
    assert "turns back" in refusals(curves=CURVE + "| 9,4,", **SCALE)["curves!B5"]
    assert "no scatter" in refusals(curves=CURVE.replace("0.3", ""), **SCALE)["curves!C2"]
    slow = built(curves="age,condition,scatter | 0,0,0.05 | 50,5,", **SCALE)
    assert "almost never leaves" in slow.warnings[0].message


def test_effects():
    effects = "measure,condition,up_to,becomes,change,scatter | seal,1,3,,-2, | renew,5,,0.5,,0.1"
    problem = built(curves=CURVE, effects=effects, **SCALE)
    assert np.argwhere(matrix(problem, "seal") == 1).tolist() == [[1, 0], [2, 0], [3, 1]]
    assert_allclose(matrix(problem, "renew").sum(axis=0), [0.5, 0.5, 0, 0, 0, 0])


def test_uneven_intervals_give_the_likeliest_matrix():
    counts = np.zeros((3, 2, 2))
    counts[0, 0], counts[2, 0] = (8, 2), (3, 7)

    def misfit(stay):
        return -(17 * np.log(stay) + 2 * np.log(1 - stay) + 7 * np.log(1 - stay**3))

    best = optimize.minimize_scalar(misfit, bounds=(0.1, 0.99), options={"xatol": 1e-9})
    assert fitted_matrix(counts, np.eye(2))[0, 0] == pytest.approx(best.x, abs=1e-6)


def test_a_matrix_is_recovered_without_yearly_visits():
    truth = np.array([[0.8, 0.2, 0], [0, 0.7, 0.3], [0, 0, 1]])
    counts = np.array([0 * truth, 100 * truth @ truth, 100 * truth @ truth @ truth])
    assert_allclose(fitted_matrix(counts, np.eye(3)), truth, atol=2e-3)


def test_every_visit_is_accounted_for():
    problem = built({"step_years": 2}, inspections=VISITS, transitions=FIX)
    assert problem.fit.visits["count"].tolist() == [9, 1, 2, 0, 1, 1, 3, 1]
    assert problem.fit.transitions["pairs_one_year"].tolist() == [2, 1, 0, 0]
    assert_allclose(matrix(problem), [[4 / 9, 5 / 9], [0, 1]], atol=1e-6)


def test_marked_repairs_leave_other_gains_in():
    visits = "asset,date,reading,repaired | a,2001,1, | a,2002,0, | a,2003,1,yes | a,2004,1,"
    fit = built(inspections=visits + "| b,2001,0, | b,2002,0,", transitions=FIX).fit
    assert fit.transitions["pairs_one_year"].tolist() == [1, 0, 1, 1]


def test_bad_inspections():
    found = refusals(inspections=VISITS + "| c,soon,0 | c,2001,0.4", transitions=FIX)
    assert list(found) == ["inspections!B11", "inspections!C12"]
    assert "replace all that inspections" in refusals(inspections=VISITS)["transitions!D2"]


def test_ltpp_as_published(real):
    given = sheets(
        {"years": 20},
        conditions="condition,from_reading | 0, | 1,0.95 | 2,1.5 | 3,2 | 4,2.7",
        transitions=None,
        effects="measure,becomes | overlay,0",
        costs="payer,measure,condition,cost | operator,overlay,,50 | user,,3,10 | user,,4,40",
    )
    problem = build_maintenance(read_maintenance(given, None, real / "pavement" / "ltpp-iri.csv"))
    assert problem.fit.transitions["pairs_one_year"].to_numpy().reshape(5, 5).tolist() == [
        [143, 45, 0, 0, 0],
        [6, 451, 59, 4, 0],
        [0, 13, 230, 39, 0],
        [0, 0, 8, 92, 14],
        [0, 1, 0, 2, 58],
    ]
    assert best_policy(problem, problem.families[0]).measures[0, [0, 4]].tolist() == [0, 1]
