"""Awkward numbers, the re-check of the solver's answer, and extensions."""

import pyomo.core as pyo
import pytest

from railbalance.runs import InfeasibleError, InputError, SolverError, plan
from tests.lines import random_case, sheets, simple_line, trains
from tests.models.plan.oracle import Oracle


def in_other_money(case, factor):
    def scaled(row):
        money = [name for name in row if "cost" in name or name == "value_of_time"]
        return row | {name: row[name] * factor for name in money}

    return case | {
        "settings": scaled(case["settings"]),
        "patterns": [*map(scaled, case["patterns"])],
    }


@pytest.mark.parametrize("factor", [1e-9, 1e-4, 1e5, 1e9])
def test_the_unit_of_money_does_not_matter(factor):
    for seed in (1, 2, 3, 11):
        case = random_case(seed)
        best = plan(sheets(case), method="enumerate").objective
        assert plan(sheets(in_other_money(case, factor))).objective / factor == pytest.approx(best)


def test_long_rides_do_not_blunt_the_gap():
    case = simple_line()
    case["sections"][0]["minutes"] = 1400
    assert plan(sheets(case)).objective == pytest.approx(Oracle(case).best_objective(), rel=1e-9)


@pytest.mark.parametrize("hair", [0, 1e-12, 1e-8, 1e-6, 1e-3])
@pytest.mark.parametrize("gap_cv", [0.2, 1])
def test_a_limit_a_hair_above_a_whole_number(hair, gap_cv):
    """Five trains cost a vast or endless delay, which must not upset the choice among the rest."""
    at_most_four = Oracle(simple_line(capacity=5 + hair, margin=0, gap_cv=gap_cv))
    best = min(at_most_four.objective((n, n)) for n in range(1, 5))
    assert plan(sheets(at_most_four.case)).objective == pytest.approx(best)


@pytest.mark.parametrize(("passengers", "needed"), [(800, 4), (800.0001, 5)])
def test_a_load_a_hair_above_whole_trains(passengers, needed):
    case = simple_line(passengers=passengers, viewpoint="operator")
    assert trains(plan(sheets(case))) == (needed, needed)


@pytest.mark.parametrize(("turnaround", "most"), [(10, 5), (10.000002, 4)])
def test_a_cycle_a_hair_above_whole_trains(turnaround, most):
    case = simple_line(fleet=5, turnaround_minutes=turnaround, viewpoint="passenger")
    assert trains(plan(sheets(case))) == (most, most)


def test_nothing_to_pay_and_no_one_to_carry():
    case = simple_line(cost_per_train_km=0, min_frequency=0) | {"demand": []}
    assert plan(sheets(case)).total_cost == 0


def test_an_added_constraint_is_obeyed():
    def at_most_three(model):
        model.rule = pyo.Constraint(expr=model.trains_per_hour["Local", "A"] <= 3)

    result = plan(sheets(simple_line()), extend=at_most_three)
    assert result.objective == pytest.approx(Oracle(simple_line(max_frequency=3)).best_objective())
    assert result.objective > plan(sheets(simple_line())).objective


def test_an_added_constraint_that_rules_out_every_plan_is_blamed():
    def no_trains(model):
        model.rule = pyo.Constraint(expr=model.trains_per_hour["Local", "A"] == 0)

    with pytest.raises(InfeasibleError, match="added constraints"):
        plan(sheets(simple_line()), extend=no_trains)


def test_a_model_that_misprices_its_plan_fails_the_recheck():
    def discount(model):
        model.objective.expr -= 50 * model.trains_per_hour["Local", "A"]

    with pytest.raises(SolverError, match="not proven best"):
        plan(sheets(simple_line()), extend=discount)


def test_a_model_that_lost_a_limit_fails_the_recheck():
    with pytest.raises(SolverError, match="fleet is 2"):
        plan(sheets(simple_line(fleet=2)), extend=lambda model: model.fleet_limit.deactivate())


def test_enumeration_cannot_be_extended():
    with pytest.raises(InputError, match="no model to extend"):
        plan("metro", method="enumerate", extend=print)
