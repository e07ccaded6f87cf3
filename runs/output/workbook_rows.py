"""The rows of a sheet as XML.

openpyxl keeps only 16 of a float's 17 digits and takes seconds for 100,000 rows, so it draws
each sheet's frame and the rows are added here.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from ...data.reading.places import column_letters

LONGEST_TEXT = 32_767
# What XML cannot carry, and an underscore that would be taken for the start of such an escape.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SURROGATES = re.compile(r"[\ud800-\udfff]")


def storable(text: str) -> str:
    """Text with control characters in the _x0001_ form that spreadsheets decode."""
    text = _SURROGATES.sub("\ufffd", text[:LONGEST_TEXT])
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def cell_value(value: Any) -> str | int | float | bool | None:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, int):
        return value
    if isinstance(value, tuple | list):
        return ";".join(map(str, value)) or None
    return None if pd.isna(value) is True else str(value) or None


def rows_xml(
    frame: pd.DataFrame, styles: Sequence[int], first_row: int, heights: Mapping[int, int]
) -> Iterator[str]:
    """`styles` holds each column's style number, and `heights` the points of the taller rows."""
    letters = [column_letters(position) for position in range(frame.shape[1])]
    columns = [_contents(frame.iloc[:, n].tolist(), style) for n, style in enumerate(styles)]
    for row, contents in enumerate(zip(*columns, strict=True), first_row):
        cells = [
            f'<c r="{letter}{row}"{content}'
            for letter, content in zip(letters, contents, strict=True)
            if content
        ]
        height = f' ht="{heights[row]}" customHeight="1"' if row in heights else ""
        yield f'<row r="{row}"{height}>{"".join(cells)}</row>'


def _contents(values: list[Any], style: int) -> Iterator[str]:
    texts: dict[str, str] = {}
    for value in values:
        if isinstance(value, str):
            yield texts.get(value) or texts.setdefault(value, _content(value or None, style))
        else:
            yield _content(cell_value(value), style)


def _content(value: str | float | None, style: int) -> str:
    """What follows a cell's address. An inline string is never a formula or an error value."""
    if value is None:
        return ""
    if isinstance(value, str):
        text = escape(storable(value), quote=False)
        return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    if isinstance(value, bool):
        return f' s="{style}" t="b"><v>{value:d}</v></c>'
    return f' s="{style}"><v>{repr(value).removesuffix(".0")}</v></c>'
