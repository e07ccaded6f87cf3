"""Names that a spreadsheet, a terminal or a formatter would like to obey."""

import json

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from railbalance.data.sheets import LINE
from railbalance.runs.output.input_workbook import write_input_workbook
from tests.data.reading.inputs import DEMAND, SECTIONS, SETTINGS, as_csv, line, read

NAMES = ["=1+1", "<script>", "$x$", "[bold]", "[/x]", "@SUM(A1)", ":smile:", "{0}%s", "\x1b[2Jx"]


@pytest.fixture(params=NAMES)
def name(request, tmp_path):
    """The name of a station, a pattern, a period and the currency in the folder `in`."""
    name = request.param
    sheets = line(
        settings=[*SETTINGS, ["currency", name]],
        sections=[SECTIONS, [name, "B", 3, 4, 20]],
        patterns=[["pattern", "from", "to"], [name, name, "B"]],
        demand=[["period", *DEMAND], [name, name, "B", 100]],
    )
    (tmp_path / "in").mkdir()
    as_csv(tmp_path / "in", sheets)
    return name


def has_formulas(path):
    pages = openpyxl.load_workbook(path)
    return any(cell.data_type in "fe" for page in pages for row in page for cell in row)


def test_in_the_terminal_json_and_results(cli, name):
    printed = cli("plan", "in", "--no-report").output
    assert "\x1b" not in printed
    assert printed.count(name.replace("\x1b", r"\x1b")) >= 3
    first = json.loads(cli("plan", "in", "--json").stdout)["plan"][0]
    assert [first[key] for key in ("period", "pattern", "from")] == [name] * 3
    results = CalamineWorkbook.from_path("in-results/results.xlsx")
    assert results.get_sheet_by_name("plan").to_python()[1].count(name) >= 3
    assert not has_formulas("in-results/results.xlsx")


def test_in_an_error_message(cli, name):
    result = cli("check", "in", "--set", f"crowding={name}")
    assert result.exit_code == 2
    assert name.replace("\x1b", r"\x1b") in result.stderr


def test_in_an_input_workbook(tmp_path, name):
    book, path = read(tmp_path / "in"), tmp_path / "again.xlsx"
    tables = {sheet: table.frame for sheet, table in book.tables.items()}
    write_input_workbook(path, LINE, tables, book.settings)
    again = read(path)
    assert again.settings["currency"] == name
    assert again.tables["demand"].rows() == book.tables["demand"].rows()
    assert not has_formulas(path)
