import itertools
import json
import math

import pandas as pd
import pytest

from railbalance.data.changes.scenarios import read_scenarios
from railbalance.data.sheets import LINE
from railbalance.runs import InfeasibleError, InputError, cost_plan, plan, whatif
from railbalance.runs.sweeps import sweep
from tests.data.reading.inputs import as_csv, line, read
from tests.sheets import bundled, three_stations

ONLY_RUNS = {"ranges": False, "frontier": False, "sensitivity": False}
HEADER = "scenario,sheet,where,column,change,value"


def small(**changes):
    return three_stations(
        **{
            "sections": "from,to,km,minutes,capacity | A,B,6,8,7 | B,C,4,5,9",
            "patterns": "pattern,from,to,fixed_cost | All,A,C,0 | Short,B,C,40",
            "demand": "origin,destination,passengers | A,C,500 | C,B,1900 | B,C,2400",
            "incidents": "incident,rate,minutes | fault,0.02,12 | fire,0.001,40",
            "current": "pattern,trains_per_hour | All,4 | Short,4",
            "settings": {"gap_cv": 0.6, "cost_per_train_hour": 30},
        }
        | changes
    )


@pytest.fixture(scope="module")
def every_plan():
    """Each allowed plan of the small line, costed without a solver."""
    pairs = [(a, b) for a, b in itertools.product(range(1, 8), range(9)) if a + b <= 9]
    rows = [f"pattern,trains_per_hour | All,{a} | Short,{b}" for a, b in pairs]
    return [cost_plan(small(current=each)) for each in rows]


def test_each_run_is_what_plan_gives_alone(monkeypatch):
    vary = {
        "Value of time": "0.05,0.8",
        "knock_on_weight": [0, 9],
        "fleet": "none,4",
        "gap_cv": [0.1, 1],
        "viewpoint": ["both", "passenger"],
    }
    # Large batches, so that runs meet the tables and the model that the last one left.
    monkeypatch.setattr(sweep, "_BATCHES_WANTED", 1)
    result, base = whatif(small(), vary), plan(small()).plan
    assert len(result.runs) == 32
    for run in result.runs[::3]:
        alone, kept = (
            plan(small(), settings=run.changes),
            cost_plan(small(), base, settings=run.changes),
        )
        assert run.objective == pytest.approx(alone.objective)
        assert run.regret == pytest.approx(kept.objective - alone.objective, abs=1e-6)
        assert run.base_plan_cost == pytest.approx(kept.total_cost)
        assert bool(run.base_plan_problem) == bool(kept.broken_limits)
    assert result.base.plan == plan(small()).to_dict()["plan"]


@pytest.mark.parametrize(
    ("factor", "sheet", "column"),
    [
        ("demand_factor", "demand", "passengers"),
        ("capacity_factor", "sections", "capacity"),
        ("incident_rate_factor", "incidents", "rate"),
    ],
)
def test_a_factor_equals_editing_the_sheet(factor, sheet, column):
    edited = bundled("metro")
    edited[sheet][column] *= 1.3
    assert plan("metro", settings={factor: 1.3}).costs == pytest.approx(plan(edited).costs)


def test_given_delays_scale_with_the_rate_and_void_other_changes():
    today = plan("commuter").plan
    once, twice = (
        cost_plan("commuter", today, settings={"incident_rate_factor": k}) for k in (1, 2)
    )
    assert twice.costs["incident_delay"] == pytest.approx(2 * once.costs["incident_delay"])
    (warning,) = whatif("commuter", {"later_utilisation": [0.5], "gap_cv": [1]}).run.warnings
    assert "later_utilisation has no effect on incident_minutes" in warning


@pytest.mark.parametrize(
    ("rows", "edited"),
    [
        (
            "sections,station=c;station=B,Capacity,,20",
            {"sections": "from,to,km,minutes,capacity | A,B,6,8,7 | B,C,4,5,20"},
        ),
        (
            "patterns,pattern=short,,remove,",
            {"patterns": "pattern,from,to | All,A,C", "current": "pattern,trains_per_hour"},
        ),
        (
            "incidents,incident=fault,rate,multiply,50%",
            {"incidents": "incident,rate,minutes | fault,0.01,12 | fire,0.001,40"},
        ),
        (
            "demand,station=B,passengers,multiply,2 | x,demand,origin=A,passengers,add,-100",
            {"demand": "origin,destination,passengers | A,C,400 | C,B,3800 | B,C,4800"},
        ),
        (",,gap_cv,set,1 | x,,,cost_per_train_hour,add,-30", {"settings": {"gap_cv": 1}}),
    ],
)
def test_a_scenario_equals_editing_the_sheets(rows, edited):
    result = whatif(small(scenarios=f"{HEADER} | x,{rows}"), **ONLY_RUNS)
    (run,) = result.runs
    assert run.changes == {"scenario": "x"}
    assert run.costs == pytest.approx(plan(small(**edited)).costs)
    assert run.total_cost != result.base.total_cost


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("sektions,,capacity,set,9", "B2: 'sektions' is not a sheet. Did you mean 'sections'?"),
        ("sections,from=Z,capacity,set,9", "C2: No row of sections has 'from=Z'"),
        ("sections,A,capacity,set,9", "C2: 'A' is not of the form"),
        ("sections,,capacty,set,9", "D2: 'capacty' is not a column of sections"),
        ("sections,,from,set,B", "D2: from says which row"),
        ("sections,,capacity,multiply,-1", "F2: The new capacity -7 is out of range"),
        ("sections,,max_frequency,add,1", "E2: max_frequency is blank"),
        ("patterns,pattern=Short,from,set,Q", "F2: 'Q' is not a station"),
        ("patterns,,,remove,", "C2: This would remove every row"),
        ("sections,from=A,,remove,", "C2: patterns still names A"),
        ("patterns,pattern=Short,max,remove,", "E2: remove takes out whole rows"),
        (",,gap_cv,set,", "F2: value is blank"),
        ("sections,,minutes,set,04:30:00", "F2: minutes '4:30' could be hours and minutes"),
        (",,crowding,set,never", "F2: crowding 'never' is not one of"),
    ],
)
def test_a_faulty_scenario_is_named_with_its_cell(row, expected):
    with pytest.raises(InputError) as caught:
        whatif(small(scenarios=f"{HEADER} | x,{row}"))
    assert str(caught.value).startswith(f"scenarios!{expected}")


@pytest.mark.parametrize(
    ("typed", "beside", "meant"),
    [("1.500", "0,5", 1500), ("1,500", "0,5", 1.5), ("1,500", "0.5", 1500), ("1.500", "870", None)],
)
def test_a_scenario_takes_its_decimal_mark_from_the_sheet(tmp_path, typed, beside, meant):
    rows = [["x", "demand", "passengers", typed], ["y", "sections", "km", beside]]
    scenarios = [["scenario", "sheet", "column", "value"], *rows]
    source = as_csv(tmp_path, line(scenarios=scenarios), delimiter=";")
    if meant is None:
        with pytest.raises(InputError, match=r"scenarios!D2: .* could be 1500 or 1\.5"):
            whatif(source)
    else:
        demand = read_scenarios(read(source), LINE, [])["x"].tables["demand"].frame
        assert set(demand["passengers"]) == {meant}


def test_runs_with_no_plan_are_rows_and_the_others_go_on():
    sheets = small(scenarios=f"{HEADER} | cut,patterns,pattern=All,,remove, | same,,,margin,add,0")
    runs = whatif(sheets, {"max_frequency": [0, 9]}, scenarios=["Cut", "same"]).runs
    assert [run.status for run in runs] == ["failed", "failed", "infeasible", "optimal"]
    assert "no patterns lead from A to C" in runs[0].reason
    assert "max_frequency is 0" in runs[2].reason


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"gap_vc": "1"}, "Did you mean 'gap_cv'"),
        ({"margin": "0.1,-1"}, "out of range"),
        ({"margin": "0.3:0.1:0.1"}, "not a range"),
        ({"margin": "0:1:0"}, "not a range"),
        ({"margin": "0,,1"}, "empty value"),
        ({"margin": "0", "Margin": "1"}, "varied twice"),
        ({"margin": "0:1:1e-12"}, "limit is 100,000"),
        ({"margin": "0:1:0.001", "gap_cv": "0:1:0.01"}, "101,101 runs"),
    ],
)
def test_a_faulty_sweep_is_refused_at_once(vary, words):
    with pytest.raises(InputError, match=words):
        whatif(small(), vary)


@pytest.mark.parametrize("value_of_time", [0.001, 0.05, 0.2, 1, 500])
def test_ranges_equal_those_worked_out_from_every_plan(every_plan, value_of_time):
    lines = [
        (
            (each.total_cost - each.costs["operating"]) / 0.2,
            each.costs["operating"],
            each.plan["train_km"].sum(),
        )
        for each in every_plan
    ]
    by_price = {
        "value_of_time": [(money, minutes) for minutes, money, _ in lines],
        "cost_per_train_km": [
            (minutes * value_of_time + money - 10 * km, km) for minutes, money, km in lines
        ],
    }
    result = whatif(
        small(), settings={"value_of_time": value_of_time}, **ONLY_RUNS | {"ranges": True}
    )
    for found in result.ranges:
        plans = by_price[found.setting]
        fixed, slope = min(plans, key=lambda line: line[0] + found.value * line[1])
        low = max([(a - fixed) / (slope - b) for a, b in plans if b > slope + 1e-9] + [0])
        high = min([(a - fixed) / (slope - b) for a, b in plans if b < slope - 1e-9] + [math.inf])
        assert (found.low, found.high) == pytest.approx((low, high), rel=1e-9)
    assert len(result.ranges) == 2


def test_a_range_holds_for_all_periods_together():
    (found, _) = whatif("line", **ONLY_RUNS | {"ranges": True}).ranges
    edges = [found.low * 0.9999, found.low * 1.0001, found.high * 0.9999, found.high * 1.0001]
    kept = whatif("line", {"value_of_time": edges}).table["same_as_base"]
    assert kept.tolist() == [False, True, True, False]


def test_the_frontier_is_the_cheapest_plan_under_each_cap(every_plan):
    points = [
        ((e.costs["incident_delay"] + e.costs["knock_on_delay"]) / 0.2 / 4800, e.total_cost)
        for e in every_plan
    ]
    result = whatif(small(), **ONLY_RUNS | {"frontier": True})
    assert len(result.frontier) > 3
    for run in result.frontier:
        cap = run.changes["max_delay"] or math.inf
        best = min((point for point in points if point[0] <= cap), key=lambda point: point[1])
        assert (run.delay_minutes, run.total_cost) == pytest.approx(best)
    assert result.frontier[0].delay_minutes == pytest.approx(min(points)[0])
    assert result.current.total_cost == pytest.approx(cost_plan(small()).total_cost)


def test_a_cap_on_delay_in_enumeration_and_in_a_clash():
    capped = [plan(small(), settings={"max_delay": 0.5}, method=m) for m in ("milp", "enumerate")]
    assert capped[0].total_cost == pytest.approx(capped[1].total_cost)
    assert capped[0].total_cost > plan(small()).total_cost
    # The one train that A → B needs runs on to C, and that alone breaks the cap.
    one_train = pd.DataFrame({"pattern": "All", "from": ["A", "C"], "trains_per_hour": [1, 0]})
    one_way = small(demand="origin,destination,passengers | A,C,500 | B,C,2400")
    costs = cost_plan(one_way, one_train).costs
    assert (costs["incident_delay"] + costs["knock_on_delay"]) / 0.2 / 4800 > 0.01
    with pytest.raises(InfeasibleError, match=r"1 train .* 500 passengers, but max_delay is 0\.01"):
        plan(small(), settings={"max_delay": 0.01, "crowding": "forbid"})


def test_the_command(cli):
    result = cli(
        "whatif", "metro", "--vary", "gap_cv=0.1:0.3:0.1", "--json", "--out", "out", "--no-report"
    )
    runs = json.loads(result.stdout)["runs"]
    assert [run["changes"] for run in runs] == [{"gap_cv": value} for value in (0.1, 0.2, 0.3)]
    sheet = pd.read_excel("out/results.xlsx", "runs", engine="openpyxl")
    assert sheet["total_cost (NT$)"].tolist() == pytest.approx([run["total_cost"] for run in runs])
    assert sheet["Full line from S01"].tolist() == [
        run["plan"][0]["trains_per_hour"] for run in runs
    ]
