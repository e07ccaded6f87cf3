import json
from pathlib import Path

import highspy
import openpyxl
import pandas as pd
import pytest

from railbalance.runs import InputError, capacity, cost_plan, plan, plan_model, template
from tests.sheets import bundled, table, three_stations


def test_json_is_all_that_is_printed_and_writes_no_file(cli):
    answer = json.loads(cli("plan", "commuter", "--json").stdout)
    assert (answer["status"], answer["gap"]) == ("optimal", pytest.approx(0, abs=1e-7))
    assert answer["total_cost"] == pytest.approx(sum(answer["costs"].values()))
    assert answer["total_cost"] == pytest.approx(1_677_914.27, abs=0.01)
    first = {"period": "07:00", "pattern": "Local", "from": "Qidu", "to": "Shulin"}
    assert answer["plan"][0].items() >= (first | {"trains_per_hour": 4}).items()
    section = answer["sections"][0]
    assert (section["trains_per_hour"], section["utilisation"]) == (11, pytest.approx(11 / 9.53))
    assert list(Path().iterdir()) == []


def test_the_results_workbook(cli):
    assert cli("plan", "metro", "--no-report").exit_code == 0
    book = openpyxl.load_workbook("metro-results/results.xlsx")
    assert book.sheetnames == ["plan", "sections", "costs", "fleet", "run"]
    assert {page.freeze_panes for page in book} == {"A2"}
    assert [row[3] for row in book["plan"].values][1:] == [13, 6, 8, 4, 5, 2]
    header, total, current, saving = book["costs"].values
    assert header[-1] == "total_cost (NT$)"
    assert total[-1] == pytest.approx(2_638_850.34, abs=0.01)
    assert saving[-1] == pytest.approx(current[-1] - total[-1])
    run = dict(book["run"].values)
    assert (run["status"], run["transfer_minutes"], len(run["sha256"])) == ("optimal", 5, 64)


@pytest.mark.parametrize("case", ["metro", "commuter", "line"])
def test_written_delays_read_back_to_the_same_result(cli, case):
    assert cli("delays", case, "--out", "tables").exit_code == 0
    written = pd.read_excel(
        "tables/results.xlsx", "delays", engine="openpyxl", dtype={"period": str}
    )
    # With no incidents and clockwork gaps, any delay can only come from the sheet.
    sheets = bundled(case) | {"delays": written, "incidents": pd.DataFrame()}
    again, first = plan(sheets, settings={"gap_cv": 0}), plan(case)
    assert again.costs == pytest.approx(first.costs, rel=1e-12)
    pd.testing.assert_frame_equal(again.sections, first.sections)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("case", ["metro", "line"])
def test_a_written_model_solves_to_the_same_money(cli, case, suffix):
    answer = json.loads(cli("plan", case, "--json", "--write-model", f"model.{suffix}").stdout)
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        solver.setOptionValue(option, value)
    solver.readModel(f"model.{suffix}")
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(answer["objective"], rel=1e-8)


def test_names_that_a_model_file_cannot_hold_stay_apart(tmp_path):
    line = three_stations(patterns="pattern,from,to | 板橋,A,C | 台北,A,C | a b,A,B | a_b,A,B")
    result = plan(line, write_model=tmp_path / "model.lp")
    text = (tmp_path / "model.lp").read_text()
    declared = text.split("general")[1].split("binary")[0].split()
    assert len(set(declared)) == len(result.plan) == 8


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["nowhere.xlsx"], 2, "nowhere.xlsx"),
        (["metro", "--set", "gap_vc=1"], 2, "gap_cv"),
        (["metro", "--set", "margin"], 2, "NAME=VALUE"),
        (["commuter", "--period", "9:00"], 2, "07:00, 08:00"),
        (["metro", "--write-model", "m.txt"], 2, ".lp or .mps"),
        (["metro", "--time-limit", "nan"], 2, "time limit"),
        (
            ["metro", "--set", "max_frequency=4", "--set", "crowding=forbid"],
            3,
            "max_frequency is 4",
        ),
        (["metro", "--time-limit", "0", "--method", "enumerate"], 4, "Time ran out"),
    ],
)
def test_failures_have_their_exit_code_and_write_nothing(cli, arguments, code, words):
    result = cli("plan", *arguments)
    assert (result.exit_code, result.stdout) == (code, "")
    assert words in result.stderr
    assert list(Path().iterdir()) == []
    assert words in json.loads(cli("plan", *arguments, "--json").stdout)["error"]


def test_one_period_alone():
    assert plan("commuter", period="7:00").plan["period"].tolist() == ["07:00", "07:00"]
    assert plan_model("commuter", period="08:00").period == "08:00"
    with pytest.raises(InputError, match="Name one period"):
        plan_model("commuter")


def test_results_that_cannot_be_written_are_saved_elsewhere(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    cli("plan", "metro")
    Path("metro-results/results.xlsx").chmod(0o444)
    result = cli("plan", "metro")
    assert result.exit_code == 2
    assert "read-only" in result.stderr
    assert "2,638,850" in result.stdout
    (rescued,) = tmp_path.glob("railbalance-*/results.xlsx")
    assert str(rescued) in result.stderr


def test_an_input_is_never_overwritten(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    before = template("line", "results.xlsx").read_bytes()
    assert cli("plan", "results.xlsx", "--out", ".").exit_code == 2
    assert Path("results.xlsx").read_bytes() == before


def test_a_current_plan_that_breaks_a_limit_is_still_costed(cli):
    printed = cli("plan", "metro", "--set", "max_frequency=26", "--no-report").stdout
    assert "S11 → S12 has 27 trains an hour, but max_frequency is 26" in printed
    assert "It saves 119,992 NT$" in printed


@pytest.mark.parametrize(("trains", "reason"), [(22, "hard limit of 22"), (0, "600 passengers")])
def test_a_current_plan_with_no_finite_cost(trains, reason):
    answer = plan(three_stations(current=f"pattern,trains_per_hour | All,{trains}")).to_dict()
    assert (answer["saving"], answer["current"]["total_cost"]) == (None, None)
    assert reason in answer["current"]["no_cost_reason"]
    json.dumps(answer, allow_nan=False)


def test_the_saving_covers_only_the_periods_with_a_current_plan():
    line = three_stations(periods="period | am | pm")
    today = "pattern,trains_per_hour,period | All,12,pm"
    expected = cost_plan(line, table(today)).total_cost - plan(line, period="pm").total_cost
    assert plan(line | {"current": table(today)}).saving == pytest.approx(expected)
    assert expected > 0


def test_a_day_on_real_data(cli, real):
    result = cli("plan", real / "bengaluru" / "day.xlsx", "--no-report")
    assert "66,444,635" in result.stdout
    assert len(pd.read_excel("day-results/results.xlsx", "plan", engine="calamine")) == 18 * 16


@pytest.mark.parametrize("case", ["metro-signalling", "mixed-traffic"])
def test_from_signalling_and_a_log_to_a_plan(case):
    best = plan(case)
    assert best.total_cost == pytest.approx(plan(case, method="enumerate").total_cost)
    assert best.costs["incident_delay"] > 0
    without_log = plan(bundled(case) | {"incident_log": pd.DataFrame()})
    assert without_log.costs["incident_delay"] == 0
    rated = capacity(case).sections.set_index(["from", "to"])["capacity"].to_dict()
    planned = best.current.sections.set_index(["from", "to"])["capacity"].to_dict()
    assert planned == pytest.approx(rated)
