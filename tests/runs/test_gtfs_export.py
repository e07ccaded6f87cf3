import json
import zipfile
from collections import Counter
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from railbalance.data.importing.gtfs import read_feed
from railbalance.runs import InputError, OutputError, cost_plan, export_gtfs, plan
from railbalance.runs.output.gtfs_times import headways
from tests.sheets import table, three_stations

PLACES = "station,latitude,longitude | A,50,8 | B,50.018,8 | C,50.054,8"


def files(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name[:-4]: pd.read_csv(archive.open(name), dtype=str, keep_default_na=False)
            for name in archive.namelist()
        }


def seconds(time):
    return int(pd.Timedelta(time).total_seconds())


def departures(path):
    """Trains by their stops and the hour in which they leave, as a journey planner sees them."""
    feed = files(path)
    stops = feed["stop_times"].merge(feed["stops"]).groupby("trip_id")["stop_name"].sum()
    return Counter(
        (stops[row.trip_id], time // 3600)
        for row in feed["frequencies"].itertuples()
        for time in range(seconds(row.start_time), seconds(row.end_time), int(row.headway_secs))
    )


def as_folder(line):
    Path("line").mkdir()
    for name, sheet in line.items():
        if name == "settings":
            sheet = pd.DataFrame(sheet.items(), columns=["setting", "value"])
        sheet.to_csv(f"line/{name}.csv", index=False)
    return "line"


def busy_day():
    """A made-up ring with a tail: a short turn, an express, and directions that differ."""
    return three_stations(
        sections="from,to,km,minutes,capacity | A,B,2,3,90 | B,C,4,5,90 | C,D,3,4,90 | D,E,3,4,90"
        "| E,C,3,4.5,90",
        patterns="pattern,from,to,via,skips | All,A,D,, | Short,B,C,, | Fast,A,D,,B| Ring,C,C,D;E,",
        periods="period,minutes | 07:00,120 | 09:00,60 | 23:00,180",
        current="pattern,trains_per_hour,from,period | All,7,A, | All,4,D, | Short,11,,07:00"
        "| Fast,2,,07:00 | Fast,13,A,09:00 | Ring,6,D, | Ring,17,E,23:00",
        coordinates=f"{PLACES} | D,50.08,8 | E,50.067,8.037",
        settings={"max_imbalance": "any", "skip_minutes": 1.5},
    )


BUSY_DAY = {
    (stops, hour): trains
    for stops, trains, hours in [
        ("ABCD", 7, (7, 8, 9, 23, 24, 25)),
        ("DCBA", 4, (7, 8, 9, 23, 24, 25)),
        ("BC", 11, (7, 8)),
        ("CB", 11, (7, 8)),
        ("ACD", 2, (7, 8)),
        ("DCA", 2, (7, 8)),
        ("ACD", 13, (9,)),
        ("CDEC", 6, (7, 8, 9, 23, 24, 25)),
        ("CEDC", 17, (23, 24, 25)),
    ]
    for hour in hours
}


def test_every_hour_has_the_planned_trains(tmp_path):
    assert departures(export_gtfs(cost_plan(busy_day()), tmp_path / "a.zip")) == BUSY_DAY


def test_every_frequency_gives_exactly_its_trains():
    for trains in range(1, 1001):
        rows = headways((3600, 3 * 3600), trains)
        hours = Counter(time // 3600 for row in rows for time in range(*row))
        assert hours == {1: trains, 2: trains}


def test_the_feed_is_complete_and_its_ids_lead_somewhere(tmp_path):
    options = {"agency": 'Rail, "板橋"', "timezone": "asia/taipei", "mode": "Metro"}
    path = export_gtfs(cost_plan(busy_day()), tmp_path / "a.zip", first_day="2027-01-04", **options)
    feed = files(path)
    assert feed["agency"].values.tolist() == [
        ["A1", 'Rail, "板橋"', "https://example.com", "Asia/Taipei"]
    ]
    assert feed["calendar"].values.tolist() == [["daily", *"1111111", "20270104", "20280103"]]
    assert set(feed["routes"]["route_type"]) == {"1"}
    for owner, key, users in [
        ("agency", "agency_id", ["routes"]),
        ("calendar", "service_id", ["trips"]),
        ("routes", "route_id", ["trips"]),
        ("stops", "stop_id", ["stop_times"]),
        ("trips", "trip_id", ["stop_times", "frequencies"]),
    ]:
        assert feed[owner][key].is_unique
        for user in users:
            assert set(feed[user][key]) == set(feed[owner][key])
    express = feed["stop_times"].query("trip_id == 'P3-0'")
    assert express["departure_time"].tolist() == ["07:00:00", "07:06:30", "07:10:30"]
    assert feed["stops"].iloc[-1].tolist() == ["S5", "E", "50.0670000", "8.0370000"]


def test_named_periods_follow_one_another(tmp_path):
    line = three_stations(
        coordinates=PLACES,
        periods="period,minutes | Early,90 | Peak,30 | 16:00-17:00,60 | Late,45",
        patterns="pattern,from,to,min,max | All,A,C,4,4",
    )
    spans = [["05:30:00", "07:00:00"], ["07:00:00", "07:30:00"], ["16:00:00", "17:00:00"]]
    spans.append(["17:00:00", "17:45:00"])
    for period, wanted in ((None, spans), ("Peak", spans[1:2])):
        path = export_gtfs(plan(line, period=period), tmp_path / "a.zip", start="5:30")
        rows = files(path)["frequencies"].query("trip_id == 'P1-0'")
        assert rows[["start_time", "end_time"]].values.tolist() == wanted
        assert set(rows["headway_secs"]) == {"900"}


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        ({}, {"timezone": "Europe/Berln"}, "such as Europe/Berlin"),
        ({}, {"url": "rail"}, "url is 'rail'"),
        ({}, {"agency": " "}, "operator's name"),
        ({}, {"mode": "bus"}, "rail, metro or tram"),
        ({}, {"start": "soon"}, "time of day"),
        ({}, {"first_day": "4/1/2027"}, "YYYY-MM-DD"),
        ({}, {"first_day": date(2027, 1, 4), "last_day": "2027-01-03"}, "or a later day"),
        ({"periods": "period,minutes | 7:00,90 | 8:00,60"}, {}, "lasts until 08:30:00"),
        ({"current": "pattern,trains_per_hour | All,2.5"}, {}, "2.5 trains an hour"),
        ({"current": "pattern,trains_per_hour | All,0"}, {}, "runs no trains"),
        ({"coordinates": "station,latitude,longitude | B,50,8"}, {}, "for A, C"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, sheets, options, message):
    usual = {"coordinates": PLACES, "current": "pattern,trains_per_hour | All,4"}
    (old := tmp_path / "a.zip").write_text("old")
    with pytest.raises(InputError, match=message):
        export_gtfs(cost_plan(three_stations(**usual | sheets)), old, **options)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_only_a_zip_is_written(tmp_path):
    with pytest.raises(OutputError, match=r"ends in \.zip"):
        export_gtfs(cost_plan(busy_day()), tmp_path / "line.xlsx")


def test_the_command_writes_the_plan_that_it_prints(cli):
    line = as_folder(three_stations(coordinates=PLACES))
    done = cli("plan", line, "--json", "--gtfs", "a.zip", "--gtfs-set", "timezone=Europe/Oslo")
    answer = json.loads(done.stdout)
    out, back = (row["trains_per_hour"] for row in answer["plan"])
    assert departures("a.zip") == {("ABC", 7): out, ("CBA", 7): back}
    assumed, hours = answer["notes"][-2:]
    assert "mode=rail" in assumed
    assert "timezone" not in assumed
    assert "07:00:00 to 08:00:00" in hours


def test_missing_coordinates_are_refused_before_the_search(cli, monkeypatch):
    monkeypatch.setattr("railbalance.runs.jobs.plan.solve_periods", pytest.fail)
    line = three_stations()
    line["coordinates"] = table("station,latitude,longitude | B,50,8")
    done = cli("plan", as_folder(line), "--gtfs", "a.zip")
    assert (done.exit_code, [path.name for path in Path().iterdir()]) == (2, ["line"])
    assert "for A, C" in done.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--gtfs-set", "mode=tram"], "Add --gtfs FILE"),
        (["--gtfs", "a.zip", "--gtfs-set", "mode"], "NAME=VALUE"),
        (["--gtfs", "a.zip", "--gtfs-set", "colour=red"], "no option 'colour'"),
    ],
)
def test_misused_options(cli, words, message):
    done = cli("plan", "metro", *words)
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_feed_that_cannot_be_written_loses_no_result(cli):
    Path("a.zip").mkdir()
    done = cli("plan", as_folder(three_stations(coordinates=PLACES)), "--json", "--gtfs", "a.zip")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (2, "optimal")
    assert "is a folder" in done.stderr


def imported_trains(path):
    """Today's trains in the feed read back, by pattern, first station and hour."""
    found = read_feed(path)
    line = found.tables | {"demand": table("origin,destination,passengers")}
    line["sections"] = line["sections"].assign(capacity=90)
    line["settings"] = three_stations()["settings"] | found.settings
    return running(cost_plan(line))


def running(result):
    rows = result.plan.query("trains_per_hour > 0")
    return rows.set_index(["pattern", "from", "period"])["trains_per_hour"].to_dict()


def test_importing_the_feed_gives_the_same_frequencies(tmp_path):
    result = cost_plan(busy_day())
    hours = {"07:00": (7, 8), "09:00": (9,), "23:00": (23, 24, 25)}
    assert imported_trains(export_gtfs(result, tmp_path / "a.zip")) == {
        (pattern, start, f"{hour:02}:00"): trains
        for (pattern, start, period), trains in running(result).items()
        for hour in hours[period]
    }


@pytest.mark.parametrize("trains", [1, 7, 61])
def test_periods_that_begin_on_the_half_hour_come_back_by_clock_hour(tmp_path, trains):
    line = three_stations(
        sections="from,to,km,minutes,capacity | A,B,2,3,90 | B,C,4,5,90",
        coordinates=PLACES,
        periods="period,minutes | 06:30,210",
        current=f"pattern,trains_per_hour | All,{trains}",
    )
    back = imported_trains(export_gtfs(cost_plan(line), tmp_path / "a.zip"))
    assert [back["All", "A", f"0{hour}:00"] for hour in (7, 8, 9)] == [trains] * 3
