"""Gradients, lost tracks and logged incidents on made-up lines, against sums by hand."""

import pandas as pd
import pytest
from pytest import approx

from railbalance.runs import InputError, check, incidents, plan
from tests.data.preprocessing.test_capacity import run, seconds
from tests.sheets import table, three_stations

LOG = "date,cause,minutes | 2024-01-01,Door,5 | 2024-01-10,Door,5"


def capacities(result, effect=None):
    rows = result.incident_capacity.query("effect == @effect") if effect else result.sections
    return {a + b: each for a, b, each in rows[["from", "to", "capacity"]].to_numpy()}


def test_a_rise_slows_the_start_and_a_fall_lengthens_the_approach():
    found = capacities(run(track="from,to,gradient | B,C,40"))
    # 40 per mille is 0.36 m/s². Uphill the start from B decides; downhill the approach to B.
    uphill = 30 + (240 / 0.64) ** 0.5 + 32 + 7
    downhill = 30 + 240**0.5 + (20 / 1.28 * (1.2 / 0.75 - 1) + 6 + 20 / 0.64) + 7
    assert (found["BC"], found["CB"]) == approx((3600 / 1.1 / uphill, 3600 / 1.1 / downhill))


@pytest.mark.parametrize("flight_size", [1, 3])
def test_a_terminal_with_one_platform_left_turns_one_train_at_a_time(flight_size):
    result = run(
        {"crossover_speed": 36, "flight_size": flight_size},
        sections="from,to,km,minutes | B,C,2,3",
        stations="station,turnback | B,front_two_tracks | C,rear_two_tracks",
        crossovers="from,to,distance | B,C,1500",
    )
    # To the crossover and back; in over the points, change ends, out, and set the route.
    assert seconds(result, "station_track") == approx(2 * 150 / 4 + 41.5 + 60 + 360**0.5 + 7)


@pytest.mark.parametrize(("middle", "one", "two"), [("IV", 770, None), ("II", 410, 770)])
def test_single_track_that_loses_a_passing_place_becomes_one_long_unit(middle, one, two):
    result = run(
        sections="from,to,km,minutes | A,B,2,3 | B,C,2,3",
        stations=f"station,station_type | A,I | B,{middle} | C,I",
        track="from,to,tracks | A,B,1 | B,C,1",
    )
    assert seconds(result, "station_track") == approx(one)
    assert capacities(result, "two_station_tracks")["BC"] == approx(3600 / 1.1 / two if two else 0)
    assert capacities(result, "single_track")["BC"] == 0


def metro(**sheets):
    return three_stations(**{"trains": "train_type,length,speed | T,120,72"} | sheets)


def test_a_missing_crossover_names_the_incident_that_needs_it():
    listed = "incident,rate,minutes,effect | Fire,0.1,5,blocked | Door,0.1,5,by_place"
    with pytest.raises(InputError, match=r"incidents!D3: .*no crossover .* at C") as caught:
        check(metro(incidents=listed, crossovers="from,to | A,B"))
    assert caught.value.count == 1


def test_an_incident_that_takes_both_tracks_needs_no_crossover():
    listed = "incident,rate,minutes,effect | Fire,0.1,5,"
    both = metro(incidents=listed + "by_place", causes="cause,place,tracks_lost | Fire,station,2")
    assert plan(both).costs == approx(plan(metro(incidents=listed + "blocked")).costs)


def test_logged_incidents_never_block_the_line_unsaid():
    logged = {"incident_log": LOG, "settings": {"log_train_hours": 100}}
    assert any("block the line" in each for each in check(metro(**logged)).run.notes)
    # C has no turnback, so B → C has a crossover on one side only.
    partly = metro(crossovers="from,to | A,B | B,C", **logged)
    assert any("block the line" in each and "B → C" in each for each in check(partly).run.warnings)
    with pytest.raises(InputError, match=r"incident_log: .*capacity command"):
        check(partly | {"causes": table("cause,place | Door,open_line")})


def test_a_planned_type_with_its_own_running_times():
    line = metro(
        running_times="from,to,train_type,minutes | A,B,T,10",
        current="pattern,trains_per_hour | All,6",
    )
    # Twelve trips of 10 + 5 minutes, on each of ten days.
    assert incidents(table(LOG), workbook=line).train_hours == approx(12 * 15 / 60 * 10)
    assert any(each.startswith("running_times!D2") for each in check(line).run.warnings)


def test_check_sends_a_log_to_the_incidents_command(tmp_path):
    for name in ("log.csv", "log.xlsx"):
        write = table(LOG).to_csv if name.endswith("csv") else table(LOG).to_excel
        write(tmp_path / name, index=False)
        with pytest.raises(InputError, match=f"{name} looks like an incident log.*incidents"):
            check(tmp_path / name)
    table(LOG).to_excel(tmp_path / "line.xlsx", sheet_name="sections", index=False)
    with pytest.raises(InputError, match="is missing"):
        check(tmp_path / "line.xlsx")


def test_incidents_listed_on_two_sheets_are_pointed_out(tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        table(f"{LOG} | 2024-02-03,Fire,9 | 2024-02-03,Fire,9").to_excel(
            book, sheet_name="All", index=False
        )
        table(LOG).to_excel(book, sheet_name="January", index=False)
    (warning,) = incidents(tmp_path / "log.xlsx", train_hours=100).run.warnings
    assert warning.startswith("January!A2") and "(2)" in warning


@pytest.mark.parametrize("written", [pd.Timestamp, "{} 00:00:00".format, str])
def test_a_log_of_dates_alone_is_not_tested_as_if_all_happened_at_midnight(written):
    dates = [written(f"2024-01-{day:02}") for day in (1, 1, 1, 2, 2, 4, 4, 4, 5, 5)]
    log = pd.DataFrame({"date": dates, "cause": "Door", "minutes": 5})
    result = incidents(log, train_hours=100)
    assert result.total["gaps"].tolist() == [0]
    assert any("no times of day" in each for each in result.run.notes)
