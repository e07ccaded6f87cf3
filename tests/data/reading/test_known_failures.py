"""Misreadings that other tools are known for. test_libreoffice.py has them in .xls and .ods."""

from datetime import timedelta
from itertools import product

import pytest
from openpyxl.styles import PatternFill

from .inputs import DEMAND, SECTIONS, as_csv, as_frames, as_xlsx, column, line, read, refusals

LATE = ["25:30", "25:30:00"]


@pytest.mark.parametrize(
    ("save", "typed"),
    [*product([as_csv, as_xlsx, as_frames], LATE), (as_xlsx, timedelta(hours=25, minutes=30))],
)
def test_25_30_is_no_date(tmp_path, save, typed):
    sheets = line(
        sections=[SECTIONS, ["A", "B", 30, typed, 20], ["B", "C", 2000, typed, 20]],
        periods=[["period", "minutes"], [typed, typed]],
    )
    book = read(save(tmp_path, sheets))
    assert column(book, "sections", "minutes") == [25.5, 1530]
    assert column(book, "periods", "period") == ["25:30"]
    assert column(book, "periods", "minutes") == [1530]
    assert "minutes and seconds" in str(book.warnings)


def test_a_running_time_that_a_spreadsheet_exported_as_hours(tmp_path):
    rows = [SECTIONS, ["A", "B", 3, "04:30:00", 20], ["B", "C", 3, "00:04:00", 20]]
    assert column(read(as_csv(tmp_path, line(sections=rows))), "sections", "minutes") == [4.5, 4]


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#N/A"])
@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_row_of_errors_is_no_empty_row(tmp_path, save, error):
    found = refusals(save(tmp_path, line(demand=[DEMAND, ["A", "C", 1], [error] * 3])))
    assert sorted(found) == ["demand!A3", "demand!B3", "demand!C3"]
    assert all(error in message for message in found.values())


def test_formatted_empty_cells_are_no_rows(tmp_path):
    def paint(workbook):
        for row in workbook["demand"]["A4:F200"]:
            for cell in row:
                cell.fill = PatternFill("solid", fgColor="FFFF00")

    book = read(as_xlsx(tmp_path, line(), paint))
    assert (column(book, "demand", "passengers"), book.warnings) == ([120, 30], ())


def test_a_python_duration_is_never_in_doubt(tmp_path):
    late = timedelta(hours=25, minutes=30)
    rows = [SECTIONS, ["A", "B", 30, late, 20], ["B", "C", 3, 4, 20]]
    book = read(as_frames(tmp_path, line(sections=rows, periods=[["period"], [late]])))
    assert column(book, "sections", "minutes") == [1530, 4]
    assert column(book, "periods", "period") == ["25:30"]


def test_a_number_that_would_overflow_a_division_is_refused(tmp_path):
    found = refusals(as_csv(tmp_path, line(periods=[["period", "minutes"], ["am", 5e-324]])))
    assert "too close to 0" in found["periods!B2"]
