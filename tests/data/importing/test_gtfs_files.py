"""Feeds as operators publish them, and feeds with mistakes."""

import datetime

import pytest

from railbalance.data.errors import InputError
from railbalance.data.importing.gtfs import files as feed_files
from railbalance.data.importing.gtfs import read_feed
from tests.feeds import CALENDAR, STEP_KM, feed, rows, shapes, trip, write_folder, write_zip

FREQUENCIES = "trip_id,start_time,end_time,headway_secs"
DATES = "service_id,date,exception_type"
PLAIN = feed([trip("ABC")])


@pytest.fixture
def read(tmp_path):
    return lambda files, **options: read_feed(write_zip(tmp_path / "feed.zip", files), **options)


def column(line, sheet, name):
    return line.tables[sheet][name].tolist()


def outward(line):
    current = line.tables["current"]
    return dict(current.loc[current["from"] == "A", ["period", "trains_per_hour"]].to_numpy())


@pytest.mark.parametrize(
    ("times", "period", "minutes"),
    [
        (("24:58:00", "25:01:00", "25:05:30"), "24:00", [3, 4.5]),
        (("99:58:00", "100:01:00", "100:05:00"), "99:00", [3, 4]),
        (("5:16:00", "5:18:00", "5:23:00"), "05:00", [2, 5]),
        (("05:16", " 5:18", "05:23 "), "05:00", [2, 5]),
        (("23:59:00", "00:05:00", "00:07:00"), "23:00", [6, 2]),
    ],
)
def test_ways_of_writing_times(read, times, period, minutes):
    line = read(feed([list(zip("ABC", times, strict=True))]))
    assert (outward(line), column(line, "sections", "minutes")) == ({period: 1}, minutes)
    assert not line.warnings


def test_blank_times_are_shared_out_by_distance(read):
    line = read(feed([[("A", "08:00:00"), ("B", ""), ("E", ""), ("F", "08:10:00")]]))
    assert column(line, "sections", "minutes") == [2, 6, 2]


def test_a_time_that_goes_back_is_reported_and_not_used(read):
    line = read(feed([trip("ABC", minutes=[3, -2]), trip("ABC", minutes=[3, 4])]))
    assert column(line, "sections", "minutes") == [3, 4]
    assert "stop_times.txt, line 4, departure_time" in line.warnings[0]


@pytest.mark.parametrize(
    "saved",
    [
        lambda name, text: (name, "\ufeff" + text),
        lambda name, text: (name, text.encode("utf-16")),
        lambda name, text: (name, "\n" + text.replace("\n", "\r\n\r\n")),
        lambda name, text: (name, text.replace(",", " , ")),
        lambda name, text: (name, text.replace(",\n", "\n")),
        lambda name, text: (name, rows(text.split()[0], *text.split()[:0:-1])),
        lambda name, text: (f"gtfs/{name.title()}", text),
    ],
    ids=["bom", "utf-16", "blank lines", "spaces", "short rows", "reversed", "sub-folder"],
)
def test_ways_of_saving_files(read, saved):
    litter = {"__MACOSX/gtfs/._stops.txt": b"\0\5", "__MACOSX/stop_times.txt": b"\0\5"}
    line = read(dict(saved(*each) for each in PLAIN.items()) | litter)
    assert line.tables["sections"].to_numpy().tolist() == [
        ["A", "B", 1.112, 3],
        ["B", "C", 1.112, 3],
    ]
    assert outward(line) == {"08:00": 1}


def test_a_folder_reads_like_a_zip(read, tmp_path):
    line = read_feed(write_folder(tmp_path / "feed", PLAIN))
    assert all(line.tables[name].equals(table) for name, table in read(PLAIN).tables.items())
    assert len(line.paths) == 5


@pytest.mark.parametrize("size", [1, 2, 3])
def test_every_chunk_keeps_its_lines_and_its_text(tmp_path, size):
    text = rows("stop_id,note", "007,x", "", "1.50", "7,x", "08,x")
    files = feed_files.FeedFiles(write_folder(tmp_path, {"stop_times.txt": text}))
    chunks = files.chunks("stop_times.txt", ["stop_id"], ["note"], size=size)
    found = [each for c in chunks for each in zip(c.lines, c.text("stop_id"), strict=True)]
    assert found == [(2, "007"), (4, "1.50"), (5, "7"), (6, "08")]


def test_ids_are_text(read):
    places = {"NA": (0, 0), "007": (0, 0.01), "7": (0, 0.02), "null": (0, 0.03)}
    line = read(feed([trip(list(places))], places))
    assert set(column(line, "coordinates", "station")) == set(places)


def test_calendar_dates_alone(read):
    files = feed([trip("AB")], calendar=None, calendar_dates=rows(DATES, "week,20250607,1"))
    assert read(files).facts["date"] == "2025-06-07"
    assert read(files, date=datetime.date(2025, 6, 7)).trips == 1


def test_the_typical_day_is_neither_a_holiday_nor_an_event(read):
    line = read(
        feed(
            [trip("AB"), trip("BA"), trip("AB")],
            trips=rows("route_id,service_id,trip_id", "r,week,t0", "r,week,t1", "r,match,t2"),
            calendar=CALENDAR.replace("20250629", "99991231"),
            calendar_dates=rows(DATES, "week,20250602,2", "match,20250603,1"),
        )
    )
    assert (line.facts["date"], line.trips) == ("2025-06-04", 2)
    assert "Wednesday 2025-06-04" in line.notes[0]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ((), {"08:00": 1}),
        (("t0,06:30:00,08:00:00,600",), {"06:00": 3, "07:00": 6}),
        (("t0,06:00:00,06:30:00,900", "t0,06:30:00,07:05:00,420"), {"06:00": 7}),
        (("t0,23:30:00,00:30:00,900",), {"23:00": 2, "24:00": 2}),
        (("t0,06:00:00,09:00:00,0",), {"06:00": 1}),
    ],
)
def test_frequencies(read, lines, expected):
    line = read(feed([trip("ABC")], frequencies=rows(FREQUENCIES, *lines)))
    assert (outward(line), line.trips) == (expected, sum(expected.values()))
    assert bool(line.warnings) == any(each.endswith(",0") for each in lines)


@pytest.mark.parametrize(
    ("unit", "per_km"), [("kilometres", 1), ("metres", 1e3), ("miles", 0.621371), ("feet", 3280.84)]
)
def test_the_unit_of_distance_is_inferred(read, unit, per_km):
    run = [(*call, km * per_km) for call, km in zip(trip("ABC"), (0, 1.2, 2.7), strict=True)]
    line = read(feed([run]))
    assert column(line, "sections", "km") == [1.2, 1.5]
    assert f"in {unit}." in line.notes[-1]


@pytest.mark.parametrize("way", [1, -1])
def test_km_follow_the_shape_whichever_way_it_is_drawn(read, way):
    bend = [(0, -0.01), (0, 0), (0.01, 0), (0.01, 0.01), (0, 0.01), (0, 0.03)]
    line = read(feed([trip("ABC")], shapes=shapes(s0=bend[::way])))
    assert column(line, "sections", "km") == pytest.approx([3 * STEP_KM, STEP_KM], abs=1e-3)


@pytest.mark.parametrize(
    ("routes", "stations"), [(None, "ABEFGH"), (["bus"], "CD"), (["S1", "m"], "ABEF")]
)
def test_routes(read, routes, stations):
    files = feed(
        [trip(stops) for stops in ("AB", "CD", "EF", "GH")],
        routes=rows(
            "route_id,route_short_name,route_type", "s,S1,109", "b,Bus,700", "m,U,401", "t,T,900"
        ),
        trips=rows(
            "route_id,service_id,trip_id", *(f"{r},week,t{n}" for n, r in enumerate("sbmt"))
        ),
    )
    assert set(column(read(files, routes=routes), "coordinates", "station")) == set(stations)


@pytest.mark.parametrize(
    ("hours", "periods"), [(8, ["08:00"]), ("7-9", ["07:00", "08:00"]), (0, ["00:00"])]
)
def test_hours(read, hours, periods):
    line = read(feed([trip("AB", start) for start in (0, 420, 480, 540)]), hours=hours)
    assert (column(line, "periods", "period"), line.trips) == (periods, len(periods))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"date": "2025-06-07"}, "2025-06-02 to Friday 2025-06-27.* Friday 2025-06-06"),
        ({"date": "04/06/2025"}, "is not a date"),
        ({"hours": "9-7"}, "names no hours"),
        ({"hours": 3}, "within 8-9"),
        ({"routes": ["Redd"]}, "Did you mean 'Red'"),
    ],
)
def test_options_that_choose_nothing(read, options, said):
    with pytest.raises(InputError, match=said):
        read(PLAIN, **options)


@pytest.mark.parametrize(
    ("file", "right", "wrong", "said"),
    [
        ("stop_times", "08:03:00,B", "8h03,B", ", line 3, departure_time: '8h03'"),
        ("stop_times", "08:00:00,08:00:00", ",", ", line 2, departure_time"),
        ("stop_times", ",B,", ",Z,", ", line 3, stop_id: 'Z'"),
        ("stop_times", "C,3", "C,2", ", line 4, stop_sequence"),
        ("stop_times", "t0,08:06", "t9,08:06", ", line 4, trip_id"),
        ("stop_times", "stop_sequence", "order", ", line 1, stop_sequence"),
        ("stops", "B,B,0,", "B,B,95,", ", line 3, stop_lat"),
        ("stops", "B,B,", "B,B, north,", ", line 3: It has 5 values"),
        ("stops", "B,B,", 'B,"B,', ", line 3: A quotation mark"),
        ("stops", "D,D,", "B,D,", ", line 5, stop_id: 'B' is already on line 3"),
        ("stops", "B,B,", "B,Bä,", ", line 3: This is not UTF-8"),
        ("trips", "r,week", "x,week", ", line 2, route_id"),
        ("calendar", "20250629", "20250631", ", line 2, end_date"),
        ("routes", "Red,1", "Red,3", " has no rail"),
    ],
)
def test_a_mistake_is_named_by_file_line_and_column(read, file, right, wrong, said):
    name = f"{file}.txt"
    with pytest.raises(InputError, match=name + said):
        read(PLAIN | {name: PLAIN[name].replace(right, wrong).encode("cp1252")})


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("lines", [None, 0, 1])
def test_a_missing_or_empty_file(read, name, lines):
    files = PLAIN | {name: "\n".join(PLAIN[name].split()[:lines])}
    with pytest.raises(InputError, match=name):
        read({key: text for key, text in files.items() if key != name or lines is not None})


def test_what_is_not_a_feed(tmp_path):
    (tmp_path / "page.zip").write_text("<html>")
    for name, said in (("page.zip", "cannot be opened"), ("absent.zip", "There is no")):
        with pytest.raises(InputError, match=said):
            read_feed(tmp_path / name)
