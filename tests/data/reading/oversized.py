"""Made-up inputs that are small on disk and claim, or unpack to, far more."""

import gzip
import struct
from functools import partial
from zipfile import ZIP_DEFLATED, ZipFile

from railbalance.data.schema import Column, Kind, Schema, Sheet

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_RELS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
CSV = b"name,count\nA,7\n"
_COLUMNS = Column("name", Kind.TEXT, "An item."), Column("count", Kind.NUMBER, "How many.")
SCHEMA = Schema("items", (Sheet("items", "Made-up items.", _COLUMNS, required=True),), ())


def _archive(path, parts):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w") as part:
                for piece in pieces:
                    part.write(piece.encode())
    return path


def xlsx(folder, rows=(), strings=(), before="", count="<v>7</v>", claim=3):
    table = (
        '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>'
        f'<row r="2"><c r="A2" t="s"><v>2</v></c><c r="B2">{count}</c></row>'
    )
    texts = "".join(f"<si><t>{text}</t></si>" for text in ("name", "count", "A"))
    sheet = '<sheets><sheet name="items" sheetId="1" r:id="a"/></sheets>'
    link = f'{_RELS}<Relationship Id="a" Type="{_LINKS}/{{}}" Target="{{}}"/></Relationships>'
    parts = {
        "_rels/.rels": [link.format("officeDocument", "xl/workbook.xml")],
        "xl/workbook.xml": [f'<workbook {_MAIN} xmlns:r="{_LINKS}">{sheet}</workbook>'],
        "xl/_rels/workbook.xml.rels": [link.format("worksheet", "worksheets/sheet1.xml")],
        "xl/sharedStrings.xml": [f'<sst {_MAIN} uniqueCount="{claim}">{texts}', *strings, "</sst>"],
        "xl/worksheets/sheet1.xml": [
            f"<worksheet {_MAIN}>{before}<sheetData>{table}",
            *rows,
            "</sheetData></worksheet>",
        ],
    }
    return _archive(folder / "input.xlsx", parts)


def _ods_cell(text=None, repeat=1):
    start = f'<table:table-cell table:number-columns-repeated="{repeat}"'
    value = f' office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    return start + (value if text else "/>")


def _ods_row(*cells, repeat=1):
    cells = "".join(cells)
    return f'<table:table-row table:number-rows-repeated="{repeat}">{cells}</table:table-row>'


def ods(folder, rows=()):
    spaces = " ".join(f'xmlns:{name}="{_ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    content = [
        f"<office:document-content {spaces}><office:body><office:spreadsheet>",
        '<table:table table:name="items">',
        _ods_row(_ods_cell("name"), _ods_cell("count"), _ods_cell(repeat=16382)),
        _ods_row(_ods_cell("A"), _ods_cell("7")),
        *rows,
        "</table:table></office:spreadsheet></office:body></office:document-content>",
    ]
    parts = {
        "mimetype": ["application/vnd.oasis.opendocument.spreadsheet"],
        "META-INF/manifest.xml": [f'<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0"/>'],
        "content.xml": content,
    }
    return _archive(folder / "input.ods", parts)


def claiming(path, size):
    """Rewrites the size of the last part in the archive's directory."""
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, size)
    path.write_bytes(data)
    return path


def packed(folder, filler, megabytes=1, end=b""):
    path = folder / "items.csv.gz"
    megabyte = gzip.compress(filler * (10**6 // len(filler)))
    path.write_bytes(gzip.compress(CSV) + megabyte * megabytes + gzip.compress(end))
    return path


def plain(folder, more):
    path = folder / "items.csv"
    path.write_bytes(CSV + more)
    return path


def formatted_rows(count):
    row = '<row r="{0}" s="1" customFormat="1"><c r="A{0}" s="1"/><c r="B{0}" s="1"/></row>'
    return ["".join(map(row.format, range(3, count + 3)))]


def readable(empty_rows):
    """Each holds one item, A, with a count of 7."""
    return {
        ".xlsx, false dimension": partial(xlsx, before='<dimension ref="A1:XFD1048576"/>'),
        ".xlsx, formatted empty rows and a formula": lambda folder: xlsx(
            folder, formatted_rows(empty_rows), count="<f>3+4</f><v>7</v>"
        ),
        ".xlsx, formatted XFD1048576": partial(
            xlsx, rows=['<row r="1048576"><c r="XFD1048576" s="1"/></row>']
        ),
        ".ods, repeated empty rows": partial(
            ods, rows=[_ods_row(_ods_cell(repeat=16384), repeat=1048574)]
        ),
        ".csv, rows of separators": partial(plain, more=b",,,,,,,,\r\n" * empty_rows),
        ".gz, 30 MB of newlines": partial(packed, filler=b"\n", megabytes=30),
    }


def refused(megabytes):
    """Each with a part of its message. The densest unpack to `megabytes`."""
    padding = [" " * 10**6] * megabytes
    dense, far = "more than 200 times its packed size", "items: .* reach out to XFD1048576"
    stray = '<row r="1048576"><c {}><v>1</v></c></row>'
    gap = _ods_row(_ods_cell(), repeat=1048573)
    uses = [f'<row r="{n}"><c r="A{n}" t="s"><v>3</v></c></row>' for n in range(3, 5003)]
    return {
        ".xlsx, padding": (partial(xlsx, rows=padding), dense),
        ".xlsx, one huge string": (
            partial(xlsx, strings=["<si><t>", *padding, "</t></si>"]),
            dense,
        ),
        ".xlsx, size understated": (
            lambda folder: claiming(xlsx(folder, padding), 1000),
            "larger than the archive says",
        ),
        ".xlsx, over 2 GB": (lambda folder: claiming(xlsx(folder), 2 * 10**9), "limit of 2 GB"),
        ".xlsx, false count of strings": (partial(xlsx, claim=10**12), "claims more texts"),
        ".xlsx, long text in many cells": (
            partial(xlsx, rows=uses, strings=[f"<si><t>{'x' * 10**6}</t></si>"]),
            "items: Long text is repeated",
        ),
        ".xlsx, stray cell": (partial(xlsx, rows=[stray.format('r="XFD1048576"')]), far),
        ".xlsx, stray cell, unusual XML": (
            partial(xlsx, rows=[stray.format("s='0' r='XFD1048576'")]),
            far,
        ),
        ".ods, padding": (partial(ods, rows=padding), dense),
        ".ods, stray cell": (
            partial(ods, rows=[gap, _ods_row(_ods_cell(repeat=16383), _ods_cell("x"))]),
            far,
        ),
        ".ods, repeated values": (
            partial(ods, rows=[_ods_row(_ods_cell("x", 16384), repeat=1048574)]),
            far,
        ),
        ".ods, too many rows": (
            partial(ods, rows=[_ods_row(_ods_cell("x"), repeat=4_999_999)]),
            "5,000,001 rows, and the limit is 5,000,000",
        ),
        ".ods, repeated spaces": (
            partial(ods, rows=[_ods_row(_ods_cell('<text:s text:c="2000000000"/>'))]),
            "Long text is repeated",
        ),
        ".gz, newlines": (partial(packed, filler=b"\n", megabytes=megabytes), dense),
        ".gz, endless line": (partial(packed, filler=b"x", megabytes=megabytes), dense),
        ".gz, 30 MB line": (
            partial(packed, filler=b"x,", megabytes=30),
            "row 3: The line is longer than the limit",
        ),
        ".csv, too many rows": (
            partial(plain, more=b"B,1\n" * 4_999_999),
            "5,000,001 rows, and the limit is 5,000,000",
        ),
        ".csv, wide row": (partial(plain, more=b"x," * 400_000), "row 3: .* 400,000 columns"),
        ".csv, wide row in a long file": (
            partial(plain, more=b"B,1\n" * 100_000 + b"," * 9999 + b"x"),
            "row 100003: The row has 10,000 columns",
        ),
        ".csv, long cell": (partial(plain, more=b"x" * 200_000), "row 3: A cell is longer"),
    }
