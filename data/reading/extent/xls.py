"""The extents of an .xls file's sheets."""

import io

from .bounds import Extent


def xls_extents(workbook: bytes) -> list[Extent]:
    import xlrd

    extents = []
    with xlrd.open_workbook(
        file_contents=workbook, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    ) as book:
        for number in range(book.nsheets):
            sheet = book.sheet_by_index(number)
            extent = Extent(sheet.name)
            for row in range(sheet.nrows):
                if kinds := sheet.row_types(row):
                    extent.reach(row + 1, len(kinds), len(kinds) - kinds.count(xlrd.XL_CELL_EMPTY))
                    extent.text += sum(len(v) for v in sheet.row_values(row) if isinstance(v, str))
            extents.append(extent)
            book.unload_sheet(number)
    return extents
