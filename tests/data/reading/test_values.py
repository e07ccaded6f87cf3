from datetime import date, datetime, time, timedelta

import pytest

from .inputs import DEMAND, SECTIONS, as_csv, as_xlsx, column, every_file, line, read, refusals


def demand(*amounts):
    return line(demand=[DEMAND, *(["A", "C", amount] for amount in amounts)])


def sections(km, minutes):
    return line(sections=[SECTIONS, ["A", "B", km, minutes, 20], ["B", "C", 2, 3, 20]])


@every_file
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["1,234.5", "1.234,5", "1 234,5", "1\xa0234.5", "1’234.5"], [1234.5] * 5),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "870"], [1234, 870]),
        (["0,125", "1e3", "１２", "1,20,000"], [0.125, 1000, 12, 120000]),
    ],
)
def test_numbers_typed_as_text(tmp_path, save, typed, meant):
    assert column(read(save(tmp_path, demand(*typed))), "demand", "passengers") == meant


def test_a_lone_point_is_decimal_only_between_commas(tmp_path):
    assert column(read(as_csv(tmp_path, demand("1.234"))), "demand", "passengers") == [1.234]
    found = refusals(as_csv(tmp_path, demand("1.234"), delimiter=";"))
    assert "could be 1234 or 1.234" in found["demand!C2"]


@every_file
@pytest.mark.parametrize(
    "typed",
    ["1,234", "nan", "inf", "1e999", "1_0", "1,2,3", "5%", -1, 2e9, None, True, date(2024, 5, 1)],
)
def test_what_is_no_usable_number_is_refused(tmp_path, save, typed):
    assert list(refusals(save(tmp_path, demand(1, typed)))) == ["demand!C3"]


@pytest.mark.parametrize(
    ("km", "typed", "meant", "noted"),
    [
        (3, "0:04:30", 4.5, False),
        (3, time(0, 4, 30), 4.5, False),
        (3, time(0, 4), 4, False),
        (3, "4:30", 4.5, True),
        (3, time(4, 30), 4.5, True),
        (30, timedelta(hours=25, minutes=30), 25.5, True),
        (400, "4:30", 270, False),
    ],
)
def test_running_times(tmp_path, km, typed, meant, noted):
    book = read(as_xlsx(tmp_path, sections(km, typed)))
    assert column(book, "sections", "minutes")[0] == meant
    assert bool(book.warnings) == noted


def test_a_duration_that_nothing_settles_is_refused(tmp_path):
    incidents = [["incident", "rate", "minutes"], ["fault", 0.1, time(4, 30)]]
    found = refusals(as_xlsx(tmp_path, sections(0, "4:30") | {"incidents": incidents}))
    assert list(found) == ["sections!D2", "incidents!C2"]
    assert all("270 or 4.5" in message for message in found.values())


def test_periods_that_are_times(tmp_path):
    typed = ["7:00", time(7), "07:00:00", "7:00 PM", timedelta(hours=25.5)]
    typed += [datetime(1900, 1, 1, 1, 30), "PT25H30M00S", "Peak", 7]
    rows = [["period", *DEMAND], *([period, "A", "C", 1] for period in typed)]
    found = column(read(as_xlsx(tmp_path, line(demand=rows))), "demand", "period")
    assert found == ["07:00"] * 3 + ["19:00", "25:30", "25:30", "25:30", "Peak", "7"]


def test_a_period_lasts_hours_and_minutes(tmp_path):
    book = read(as_csv(tmp_path, line(periods=[["period", "minutes"], ["am", "1:30"], ["pm"]])))
    assert column(book, "periods", "minutes") == [90, 60]
