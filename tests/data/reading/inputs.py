"""A small line, and ways to save it."""

import csv

import openpyxl
import pandas as pd
import pytest

from railbalance.data.errors import InputError
from railbalance.data.reading import read_book
from railbalance.data.sheets import LINE

SETTINGS = [
    ["setting", "value"],
    ["value_of_time", 0.25],
    ["cost_per_train_km", 9],
    ["train_capacity", 500],
]
SECTIONS = ["from", "to", "km", "minutes", "capacity"]
DEMAND = ["origin", "destination", "passengers"]


def line(**changes):
    """Rows by sheet name. A sheet given as None is left out."""
    sheets = {
        "settings": SETTINGS,
        "sections": [SECTIONS, ["A", "B", 3, 4.5, 20], ["B", "C", 2.5, 3, 18]],
        "patterns": [["pattern", "from", "to"], ["All", "A", "C"]],
        "demand": [DEMAND, ["A", "C", 120], ["C", "B", 30]],
    }
    return {name: rows for name, rows in (sheets | changes).items() if rows is not None}


def as_csv(tmp_path, sheets, encoding="utf-8", **dialect):
    for name, rows in sheets.items():
        with (tmp_path / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, **dialect).writerows(rows)
    return tmp_path


def as_xlsx(tmp_path, sheets, edit=None):
    workbook = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = workbook.create_sheet(name)
        for row in rows:
            page.append(row)
    if edit:
        edit(workbook)
    workbook.save(tmp_path / "input.xlsx")
    return tmp_path / "input.xlsx"


def as_frames(tmp_path, sheets):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in sheets.items()}


every_form = pytest.mark.parametrize("save", [as_csv, as_xlsx, as_frames])
every_file = pytest.mark.parametrize("save", [as_csv, as_xlsx])


def read(source, settings=None):
    return read_book(source, LINE, settings)


def column(book, sheet, name):
    return [row[name] for _, row in book.tables[sheet].rows()]


def refusals(source, settings=None):
    """Each message by its place."""
    with pytest.raises(InputError) as caught:
        read(source, settings)
    return {str(each).partition(": ")[0]: each.message for each in caught.value.problems}
