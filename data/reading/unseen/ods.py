"""Error cells, formulas with no value and merged cells in an .ods sheet."""

from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ..grid import Fault, Merge
from .found import UNSAVED_FORMULA, Unseen

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_TRACES = (b":formula=", b'"error"', b":number-rows-spanned=")


def unseen_in_ods(archive: ZipFile, name: str) -> Unseen:
    xml = archive.read("content.xml")
    unseen = Unseen()
    if not any(trace in xml for trace in _TRACES):
        return unseen
    tables = fromstring(xml).iter(f"{_TABLE}table")
    table = next(each for each in tables if each.get(f"{_TABLE}name") == name)
    row = 0
    for cells in table.iter(f"{_TABLE}table-row"):
        height, column = _count(cells, "rows-repeated"), 0
        for cell in cells:
            width = _count(cell, "columns-repeated")
            if fault := _fault(cell):
                for down in range(height):
                    unseen.faults.update({(row + down, column + n): fault for n in range(width)})
            if (spanned := _count(cell, "rows-spanned")) > 1:
                unseen.merges.append(Merge(column, row, row + spanned - 1))
            column += width
        row += height
    return unseen


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _fault(cell: Element) -> Fault | None:
    if cell.get(_CALC_TYPE) == "error":
        return Fault.error_cell(cell.findtext("{*}p") or "#N/A")
    if cell.get(f"{_TABLE}formula") and not cell.get(_VALUE_TYPE) and not len(cell):
        return UNSAVED_FORMULA
    return None
