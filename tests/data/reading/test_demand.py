import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from railbalance.data.reading import read_book
from railbalance.data.sheets import LINE
from railbalance.runs import DemandFile, InputError, check, plan, template
from tests.sheets import bundled, table, three_stations

TRIPS = {("A", "B"): 10, ("A", "C"): 20, ("B", "A"): 30, ("C", "B"): 5}
BY_ORIGIN = "A,,10,20 | B,30,, | C,,5,"
BY_DESTINATION = "A,,30, | B,10,,5 | C,20,,"


def folder_with(tmp_path, **files):
    for name, frame in three_stations().items():
        if name == "settings":
            frame = pd.DataFrame(frame.items(), columns=["setting", "value"])
        if name != "demand":
            frame.to_csv(tmp_path / f"{name}.csv", index=False)
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text.replace(" | ", "\n"), encoding="utf-8")
    return tmp_path


def trips_in(book, period=None):
    frame = book.tables["demand"].frame
    frame = frame[frame["period"].isna() if period is None else frame["period"] == period]
    sums = frame.groupby(["origin", "destination"])["passengers"].sum()
    return sums[sums > 0].to_dict()


@pytest.mark.parametrize(
    "text",
    [
        f",A,B,C | {BY_ORIGIN}",
        f"Trips to work |  | from \\ to,A,B,C | {BY_ORIGIN} |  | Source: made up",
        f"to →,A,B,C | {BY_ORIGIN}",
        f"origin,destination | ,A,B,C | {BY_ORIGIN}",
        ",A,B,C,Remarks | A,,10,20,checked | B,30,,, | C,,5,,new in 2020",
        ",c ,a,B | B,-,30,x | C,0,,5 | A,20,7,10",
        ",A,B,C,Total | A,,10,20,30 | B,30,,,30 | C,,5,,5 | Total,30,15,20,65",
        ",A,B,C, | A,,10,20,30 | B,30,,,30 | C,,5,,5 | ,30,15,20,65",
        ",A,B,C,Closed | A,,10,20,0 | B,30,,,0 | C,,5,,0 | Closed,0,0,0,0",
        ";A;B;C | A;;10,0;20,0 | B;30,0;; | C;;5,0;",
        f"To / From,A,B,C | {BY_DESTINATION}",
        f"destination,A,B,C | {BY_DESTINATION}",
        f"Exit stations,Entry stations-> | ,A,B,C | {BY_DESTINATION}",
        f"Weekday trips (rows are destinations) | ,A,B,C | {BY_DESTINATION}",
        f"Origins in columns | ,A,B,C | {BY_DESTINATION}",
        ",A,B,C,Exits | A,,30,,30 | B,10,,5,15 | C,20,,,20",
    ],
)
def test_a_matrix_reads_as_its_trips(tmp_path, text):
    book = read_book(folder_with(tmp_path, demand=text), LINE)
    assert trips_in(book) == TRIPS
    assert "as a matrix whose rows are" in book.notes[0]


@pytest.mark.parametrize(
    "files",
    [
        {"demand 0700": f",A,B,C | {BY_ORIGIN}", "Demand_8.00": ",A,B | A,,1 | B,2,"},
        {
            "demand (7h00)": f",A,B,C | {BY_ORIGIN}",
            "demand (8h00)": "origin,destination,passengers | A,B,1 | B,A,2",
        },
        {"demand": f"7:00 | ,A,B,C | {BY_ORIGIN} |  | 8:00 | ,A,B,C | A,,1, | B,2,,"},
        {"demand": f"Period,7:00 | ,A,B,C | {BY_ORIGIN} | Period,8:00 | ,A,B,C | A,,1, | B,2,,"},
        {"demand": f"7:00,A,B,C | {BY_ORIGIN} | 8:00,A,B,C | A,,1, | B,2,,"},
        {"demand": "period,,A,B,C | 7:00,A,,10,20 | ,B,30,, | ,C,,5, | 8:00,A,,1, | ,B,2,,"},
    ],
)
def test_one_matrix_for_each_period(tmp_path, files):
    book = read_book(folder_with(tmp_path, **files), LINE)
    assert trips_in(book, "07:00") == TRIPS
    assert trips_in(book, "08:00") == {("A", "B"): 1, ("B", "A"): 2}
    assert trips_in(book) == {}


def test_an_old_copy_beside_demand_is_not_a_period(tmp_path):
    files = {"demand": f",A,B,C | {BY_ORIGIN}", "demand old": ",A,B | A,,1 | B,2,"}
    book = read_book(folder_with(tmp_path, **files), LINE)
    assert book.tables["demand"].frame["passengers"].sum() == 65
    assert "demand old: This sheet was ignored" in str(book.warnings[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",A,B,C | A,,10,lots | B,30,, | C,,5,", "demand!D2: passengers 'lots'"),
        (",A,B,C | A,,10,#REF! | B,30,,", "demand!D2: passengers holds the error"),
        (",A,B,Cc | A,,10,20 | B,30,,40", "demand!D1: destination 'Cc'"),
        (",A,B,Cc | A,,10,20 | B,30,,40", "Its share of all trips is 60.0%"),
        (",A,B,C | A,,10,20 | B,30,, | A,,5,", "demand!A4: 'A' is already in A2"),
        (",A,B,C | A,,10,20 | B,30,, | ,,5,", "demand!A4: origin is blank"),
        (f"Exit stations,Exit stations | ,A,B,C | {BY_ORIGIN}", "in A1 makes them destinations"),
        (f"am | ,A,B,C | {BY_ORIGIN} | ,A,B,C | {BY_ORIGIN}", "demand!A6: This sheet has several"),
    ],
)
def test_a_fault_in_a_matrix_is_named_once_with_its_cell(tmp_path, text, expected):
    with pytest.raises(InputError) as caught:
        read_book(folder_with(tmp_path, demand=text), LINE)
    assert caught.value.count == 1
    assert expected in str(caught.value)


def test_a_column_of_words_with_no_row_of_its_own_is_left_out_aloud(tmp_path):
    book = read_book(folder_with(tmp_path, demand=",A,B,Remarks | A,,10,lots | B,30,,"), LINE)
    assert trips_in(book) == {("A", "B"): 10, ("B", "A"): 30}
    assert str(book.warnings[0]).startswith("demand!D1: This column holds only words")


@pytest.mark.parametrize("heading", ["C", "c ", "Cee"])
def test_a_stations_column_of_words_is_refused_though_it_has_no_row(tmp_path, heading):
    demand = f",A,B,{heading} | A,,10,twenty | B,30,,"
    with pytest.raises(InputError, match=r"demand!D2: .*'twenty'"):
        read_book(folder_with(tmp_path, demand=demand, aliases="alias,station | Cee,C"), LINE)


@pytest.mark.parametrize("name", ["Suma", "Sum Wan", "All", "Total"])
def test_a_station_named_like_a_total_keeps_its_trips(tmp_path, name):
    sheets = {
        "sections": f"from,to,km,minutes,capacity | A,B,2,3,20 | B,{name},4,5,20",
        "patterns": f"pattern,from,to | Local,A,{name}",
        "demand": f",A,B,{name},Sum | A,,10,20,30 | B,30,,,30 | {name},,5,,5",
    }
    book = read_book(folder_with(tmp_path, **sheets), LINE)
    assert trips_in(book) == {("A", "B"): 10, ("A", name): 20, ("B", "A"): 30, (name, "B"): 5}
    assert not book.warnings


def test_a_stations_lone_figure_is_no_caption_of_the_next_matrix(tmp_path):
    demand = "am | ,A,B | A,,10 | B,30, | C,,5 | pm | ,A,B | A,,1 | B,2,"
    periods = "period,minutes | am,60 | pm,60"
    book = read_book(folder_with(tmp_path, demand=demand, periods=periods), LINE)
    assert trips_in(book, "am") == {("A", "B"): 10, ("B", "A"): 30, ("C", "B"): 5}
    assert trips_in(book, "pm") == {("A", "B"): 1, ("B", "A"): 2}


def test_totals_that_disagree_are_pointed_out(tmp_path):
    text = ",A,B,C,Total | A,,10,20,300 | B,30,,,30 | C,,5,,5"
    book = read_book(folder_with(tmp_path, demand=text), LINE)
    assert trips_in(book) == TRIPS
    assert "demand!E1: These totals come to 335, but the cells to 65" in str(book.warnings[0])


@pytest.mark.parametrize("axes", [("origin", "destination"), ("destination", "origin")])
@pytest.mark.parametrize("unnamed", [{}, {"index": None}, {"columns": None}])
def test_a_pivoted_dataframe_gives_the_same_plan(axes, unnamed):
    sheets = bundled("metro")
    matrix = sheets["demand"].pivot(index=axes[0], columns=axes[1], values="passengers")
    result = plan("metro", demand=matrix.rename_axis(**unnamed))
    assert result.total_cost == pytest.approx(2_638_850.34, abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_numbered_stations_are_not_confused_with_amounts(seed):
    rng = np.random.default_rng(seed)
    names = list(range(1, rng.integers(3, 6)))
    amounts = rng.integers(0, 5, (len(names), len(names)))
    sheets = three_stations(
        sections="from,to,km,minutes,capacity | 1,2,1,2,20 | 2,3,1,2,20 | 3,4,1,2,20",
        patterns="pattern,from,to | All,1,4",
    )
    book = read_book(sheets | {"demand": pd.DataFrame(amounts, names, names)}, LINE)
    expected = {(str(a), str(b)): amounts[a - 1, b - 1] for a in names for b in names if a != b}
    assert trips_in(book) == {pair: count for pair, count in expected.items() if count}


def test_a_separate_file_with_a_sheet_a_scale_and_aliases(cli, tmp_path):
    workbook = openpyxl.Workbook()
    for row in [[None, 1, 2, "x3"], [1, 9, 100, 200], [2, 300, 0, 0], ["x3", 0, 50, 0]]:
        workbook.create_sheet("Weekday").append(row) if row[0] is None else workbook[
            "Weekday"
        ].append(row)
    workbook.save("trips.xlsx")
    table("alias,station | 01,A | 2,B | X3,stop c | unused,Nowhere").to_csv(
        "codes.csv", index=False
    )
    (tmp_path / "line").mkdir()
    line = folder_with(tmp_path / "line", aliases="alias,station | Stop C,C")
    file = DemandFile("trips.xlsx", "weekday", 0.1, "codes.csv")
    assert trips_in(read_book(line, LINE, demand=file)) == pytest.approx(TRIPS)
    options = ["--demand", "trips.xlsx", "--demand-scale", 0.1, "--aliases", "codes.csv", "--json"]
    result = cli("check", line, *options, "--demand-sheet", "Weekday")
    assert json.loads(result.stdout)["passengers"] == pytest.approx(65)
    assert "Read 659.0 passengers from trips.xlsx ('Weekday')" in result.stderr
    assert (
        "Did you mean 'Weekday'" in cli("check", line, *options, "--demand-sheet", "Wekday").stderr
    )


def test_a_demand_file_is_never_overwritten(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    before = template("metro", "results.xlsx").read_bytes()
    assert cli("plan", "metro", "--demand", "results.xlsx", "--out", ".").exit_code == 2
    assert (tmp_path / "results.xlsx").read_bytes() == before


def test_barts_workbook_reads_as_published(real):
    aliases = pd.read_csv(real / "bart" / "aliases.csv", dtype=str)
    stops = aliases.loc[~aliases["alias"].isin(["ML", "BE"]), "station"].tolist()
    chain = pd.DataFrame(
        {"from": stops[:-1], "to": stops[1:], "km": 2, "minutes": 3, "capacity": 24}
    )
    sheets = three_stations(patterns=f"pattern,from,to | All,{stops[0]},{stops[-1]}")
    file = DemandFile(
        real / "bart" / "Ridership_201810.xlsx", aliases=real / "bart" / "aliases.csv"
    )
    book = read_book(sheets | {"sections": chain}, LINE, demand=file)
    trips = trips_in(book)
    assert trips["RICH", "EMBR"] == pytest.approx(538.27, abs=0.005)
    assert sum(trips.values()) == pytest.approx(426_828.8 - 1_785.5, abs=0.1)
    assert "426,828.8" in book.notes[0]
    assert "rows are destinations, as 'Exit stations' in A1 says" in book.notes[0]


@pytest.mark.parametrize(
    ("stations", "patterns", "words"), [(5001, 1, "5,001 stations"), (3, 1001, "1,001 patterns")]
)
def test_too_many_stations_or_patterns(stations, patterns, words):
    names = [f"S{number}" for number in range(stations)]
    sheets = three_stations(demand="origin,destination,passengers | S0,S1,1") | {
        "sections": pd.DataFrame(
            {"from": names[:-1], "to": names[1:], "km": 1, "minutes": 2, "capacity": 9}
        ),
        "patterns": pd.DataFrame({"pattern": range(patterns), "from": "S0", "to": "S1"}),
    }
    with pytest.raises(InputError, match=words):
        check(sheets)
