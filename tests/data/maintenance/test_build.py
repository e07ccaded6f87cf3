import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from railbalance.data.maintenance.build import build_maintenance, read_maintenance
from railbalance.data.reading import read_book
from railbalance.data.sheets.line import LINE
from railbalance.solvers.maintenance.policy import best_policy
from tests.sheets import three_stations

from .inputs import MOVES, built, matrix, refusals, sheets

SCOPED = "measure,from,to,probability,structure,traffic,climate | none,0,0,1,,, | none,1,1,1,,,"


def test_three_steps_costs_300():
    problem = build_maintenance(read_maintenance("three-steps"))
    assert problem.measures == ("none", "upkeep", "renewal")
    assert best_policy(problem, problem.families[0]).values[0, problem.assets[0].state] == 300


@pytest.mark.parametrize("case", ["road", "track", "maintenance"])
def test_bundled_cases_are_clean_and_use_several_measures(case):
    problem = build_maintenance(pickle.loads(pickle.dumps(read_maintenance(case))))
    assert problem.warnings == ()
    assert len(np.unique(best_policy(problem, problem.families[0]).measures)) >= 3
    if case == "road":
        assert (problem.states, len(problem.measures), problem.steps) == (1224, 6, 50)


def test_all_faults_come_at_once():
    found = refusals(
        transitions="measure,from,to,probability | none,0,0,0.9 | none,0,1,0.9 | none,1,1,-0.2"
        "| fix,1,0,1 | fix,1.0,0,1 | wreck,0,2,1",
        costs="payer,cost,low,high,measure | user,nan,,, | user,5,9,1, | user,1,,,fixx",
        assets="asset,condition | a,7",
    )
    expected = {
        "transitions!D2": "sum to 1.8",
        "transitions!D4": "out of range",
        "transitions!D6": "already in transitions!D5",
        "transitions!C7": "No measure is allowed in condition '2'",
        "costs!B2": "not a number",
        "costs!C3": "low 9 is above high 1",
        "costs!E4": "Did you mean 'fix'",
        "assets!B2": "not a condition",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[cell] for cell, words in expected.items())


@pytest.mark.parametrize(("last", "warnings"), [(0.4 + 1e-12, 0), (0.39, 1), (0.42, 1)])
def test_nearly_whole_rows_are_rescaled(last, warnings):
    problem = built(transitions=MOVES.replace("0.4", repr(last)))
    assert_allclose(matrix(problem)[0], np.array([0.6, last]) / (0.6 + last), rtol=1e-14)
    assert len(problem.warnings) == warnings


def test_spellings_of_a_condition():
    given = sheets(transitions="measure,from,to,probability | None,10,10,1 | none,0.10,2,1")
    given["transitions"] = given["transitions"].astype(object)
    given["transitions"].loc[2] = ["none", 2.0, "0,1", 1]
    given["assets"] = given["assets"].assign(condition=0.3 - 0.2)
    problem = build_maintenance(read_maintenance(given))
    assert (problem.conditions, problem.measures) == (("0.1", "2", "10"), ("none",))
    assert problem.assets[0].state == 0


def test_the_more_specific_rows_win():
    problem = built(
        transitions=SCOPED
        + "| none,0,1,1,weak,, | none,0,0,0.5,weak,,wet | none,0,1,0.5,weak,,wet",
        assets="asset,condition,structure,climate | a,1,sound,wet | b,0,weak,",
        costs="payer,cost,structure,climate | user,3,weak, | user,5,,wet",
    )
    assert problem.structures == ("weak", "sound")
    assert [(each.family, each.state) for each in problem.assets] == [(0, 3), (1, 0)]
    stays = [[matrix(problem, "none", at, family)[0, 0] for at in (0, 1)] for family in (0, 1)]
    assert stays == [[0.5, 1], [0, 1]]
    paid = [sum(c.mean * c.applies[:, 0] for c in f.costs).tolist() for f in problem.families]
    assert paid == [[8, 8, 5, 5], [3, 3, 0, 0]]


def test_equally_specific_rows_need_a_referee():
    rows = SCOPED + "| none,0,1,1,weak,, | none,0,0,1,,heavy,"
    assert "Neither is more specific" in refusals(transitions=rows)["transitions!D5"]
    assert matrix(built(transitions=rows + "| none,0,1,1,weak,heavy,"))[0, 1] == 1


def test_classes_follow_their_own_chains():
    problem = built(
        assets="asset,condition,structure,traffic | a,0,B,low",
        structure_transitions="measure,from,to,probability | ,A,A,0.9 | ,A,B,0.1 | fix,B,A,1",
        traffic_transitions="from,low,high | low,0.8,0.2",
    )
    traffic = [[0.8, 0.2], [0, 1]]
    expected = [np.kron([[0.9, 0.1], last], traffic) for last in ([0, 1], [1, 0])]
    assert_allclose(problem.families[0].chain.classes, expected)
    assert problem.assets[0].state == 4


def test_modes_give_the_stated_means():
    head = "payer,cost,low,high,distribution"
    problem = built({"pert_shape": 3}, costs=f"{head} | user,14,10,20, | user,13,10,20,pert")
    first, second = ((cost.mode - 10) / 10 for cost in problem.families[0].costs)
    assert stats.triang(first, 10, 10).mean() == pytest.approx(14)
    assert stats.beta(1 + 3 * second, 4 - 3 * second, 10, 10).mean() == pytest.approx(13)
    assert "between 13.33333 and" in refusals(costs=f"{head} | user,13,10,20,")["costs!B2"]


def test_settings_can_change_after_reading():
    book = read_maintenance(sheets(budget="year,amount | 1,50", measures="measure,known | fix,no"))
    assert build_maintenance(book).budget.tolist() == [np.inf, 50, np.inf, np.inf]
    problem = build_maintenance(book.with_settings({"budget": 10, "budget_factor": 2, "years": 3}))
    assert problem.budget.tolist() == [20, 100, 20]
    assert (problem.measures, problem.effects_known) == (("fix", "none"), (False, True))


def test_a_line_and_its_assets_share_a_workbook():
    line, assets = three_stations(), sheets()
    both = line | assets | {"settings": line["settings"] | assets["settings"]}
    assert read_book(both, LINE).warnings == ()
    assert build_maintenance(read_maintenance(both)).warnings == ()


def test_other_refusals():
    assert "missing value" in refusals(transitions=MOVES + "| fix,NaN,0,1")["transitions!B6"]
    assert "count from 0" in refusals(budget="year,amount | 2027,5")["budget!A2"]
    assert "whole number of steps" in str(refusals({"step_years": 3}))
    assert "final_costs!A3" in refusals(final_costs="condition,cost | 1,5 | 1.0,forbidden")
    many = "|".join(["condition", *map(str, range(20_000))])
    assert "limit is 1 GB" in refusals(conditions=many)["conditions!None"]


def test_flags_and_totals_as_spreadsheets_have_them():
    problem = built(
        costs="payer,cost,known,yearly | user,1,FALSE,1 | Total,1,,",
        budget="year,amount | 0,5 | 1,6 | Total,11",
    )
    assert [(cost.known, cost.yearly) for cost in problem.families[0].costs] == [(False, True)]
    assert problem.budget[:2].tolist() == [5, 6]
