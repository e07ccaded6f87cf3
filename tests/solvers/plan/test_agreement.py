"""Cuts, flows, enumeration and brute force over the oracle find the same optimum."""

from collections import Counter

import pytest

from railbalance.runs import InfeasibleError, plan, plan_model
from railbalance.solvers import highs
from tests.lines import SHAPES, case_with_changes, random_case, sheets, simple_line, trains
from tests.models.plan.oracle import Oracle


def close_to(money):
    return None if money is None else pytest.approx(money, rel=2e-6, abs=1e-6)


def solved(source, **options):
    try:
        result = plan(source, **options)
    except InfeasibleError as error:
        assert error.reasons and "added constraints" not in str(error)
        return None
    assert result.status == "optimal" and result.gap <= 1e-6
    return result


def objective_by_flows(source):
    try:
        model = plan_model(source)
    except InfeasibleError:
        return None
    found = highs.solve(model).objective
    return None if found is None else found / model.objective_scale() + model.objective_constant()


def compare_methods(case):
    """Returns what the case showed."""
    source, models = sheets(case), []
    by_cuts, listed = solved(source, extend=models.append), solved(source, method="enumerate")
    best = listed and listed.objective
    assert (by_cuts and by_cuts.objective) == close_to(best)
    branched = solved(source, method="branch")
    assert (branched and branched.objective) == close_to(best)
    assert objective_by_flows(source) == close_to(best)
    if best is None:
        return ["infeasible"]
    oracle, chosen = Oracle(case), trains(by_cuts)
    assert oracle.allows(chosen)
    assert oracle.objective(chosen) == close_to(best)
    settings = oracle.settings
    shown = {
        "cuts": len(getattr(models[0], "journey_cut", ())),
        "optional change": settings["waiting"] == "journey"
        and any(
            oracle.frequency(chosen, path) and oracle.journey(chosen, path)[1]
            for path, _ in oracle.trips
        ),
        "unbalanced": chosen[::2] != chosen[1::2],
        "ring pattern": any(row["from"] == row["to"] for row in case["patterns"]),
        "reversal": any((b, a) in path for _, path in oracle.runs for a, b in path),
        "no demand": not case["demand"],
        "given delays": case.get("delays"),
        "fixed trains": case.get("fixed_trains"),
        "fleet": "fleet" in case["settings"],
        "express cuts": len(getattr(models[0], "express_cut", ())),
    }
    return [*filter(shown.get, shown), settings["waiting"], settings["viewpoint"]]


def test_the_methods_agree_on_random_lines():
    cases = [*map(random_case, range(44)), *map(case_with_changes, range(16))]
    seen = Counter(each for case in cases for each in compare_methods(case))
    assert len(seen) == 15, seen
    assert min(seen["cuts"], seen["optional change"], seen["infeasible"]) >= 2, seen


@pytest.mark.parametrize("shape", SHAPES)
def test_the_optimum_is_that_of_brute_force(shape):
    optima = []
    for seed in range(100 + SHAPES.index(shape), 124, len(SHAPES)):
        case = random_case(seed, most_patterns=2, capacities=(4, 5))
        result = solved(sheets(case))
        optima.append(Oracle(case).best_objective())
        assert (result and result.objective) == close_to(optima[-1]), seed
    assert any(optima)


@pytest.mark.parametrize("ends", [("AC", "BD"), ("AB", "AC", "BD", "CD")])
def test_a_trip_that_must_change_but_can_choose_where(ends):
    case = simple_line(capacity=4, train_capacity=1000)
    case["sections"].append(case["sections"][0] | {"from": "C", "to": "D"})
    case["patterns"] = [{"pattern": a + b, "from": a, "to": b} for a, b in ends]
    case["demand"][0]["destination"] = "D"
    assert "infeasible" not in compare_methods(case)
    assert plan(sheets(case)).costs["transfer"] == 900 * 5
