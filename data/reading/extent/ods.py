"""The extents of an .ods file's sheets, with repeated rows and columns counted but not made."""

from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from .bounds import Extent

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = frozenset(
    f"office:{kind}"
    for kind in ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
) | {"table:formula", "calcext:value-type"}


def ods_extents(archive: ZipFile) -> list[Extent]:
    extents = [Extent("")]
    row = column = 0
    height = width = 1
    has_value = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width, has_value
        if tag in _CELLS:
            width = _count(attributes, "table:number-columns-repeated")
            column += width
            if has_value := not _VALUES.isdisjoint(attributes):
                extents[-1].reach(row, column)
                text(attributes.get("office:string-value", ""))
                text(attributes.get("table:formula", ""))
        elif tag == "table:table-row":
            height = _count(attributes, "table:number-rows-repeated")
            row, column, has_value = row + height, 0, False
        elif tag == "text:s":
            extents[-1].text += _count(attributes, "text:c") * height * width
        elif tag == "table:table":
            extents.append(Extent(attributes.get("table:name", "")))
            row, has_value = 0, False

    def text(characters: str) -> None:
        if has_value:
            extents[-1].text += len(characters) * height * width

    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.Parse(archive.read("content.xml"), True)
    return extents


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
