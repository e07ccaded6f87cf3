"""Error cells of an .xls sheet. Its formulas always carry a value."""

import io

from ..grid import Fault
from .found import Unseen


def unseen_in_xls(workbook: bytes, name: str) -> Unseen:
    import xlrd

    unseen = Unseen()
    with xlrd.open_workbook(file_contents=workbook, on_demand=True, logfile=io.StringIO()) as book:
        sheet = book.sheet_by_name(name)
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    shown = xlrd.error_text_from_code[int(sheet.cell_value(row, column))]
                    unseen.faults[row, column] = Fault.error_cell(shown)
    return unseen
