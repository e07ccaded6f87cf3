"""How wide a sheet's columns and how tall its rows must be."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from .sheet import Style
from .workbook_rows import cell_value

_LINE_POINTS, _TALLEST = 15, 409


def row_heights(frame: pd.DataFrame, widths: Mapping[int, float]) -> dict[int, int]:
    """Points by sheet row, where the columns of `widths` wrap. LibreOffice does not work it out."""

    @cache
    def lines(text: str, width: int) -> int:
        parts = (part for line in text.split("\n") for part in textwrap.wrap(line, width) or [""])
        return sum(max(math.ceil(text_width(part) / width), 1) for part in parts)

    heights: dict[int, int] = {}
    for position, width in widths.items():
        for row, value in enumerate(map(cell_value, frame.iloc[:, position].tolist()), 2):
            if isinstance(value, str) and (count := lines(value, int(width))) > 1:
                heights[row] = max(heights.get(row, 0), min(count * _LINE_POINTS, _TALLEST))
    return heights


def column_width(values: pd.Series, style: Style) -> int:
    """Wide enough that no number shows as ####."""
    if values.dtype.kind in "iuf":
        shown = [values.min(), values.max(), *values.head(200).tolist()]
    else:
        shown = {cell_value(value) for value in values.drop_duplicates().tolist()}
    return max((text_width(_shown(cell_value(value), style)) for value in shown), default=0)


def _shown(value: Any, style: Style) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    pattern = style.number_format.split(";")[0]
    if "0" not in pattern:
        return f"{value:.10g}"
    decimals = len(re.findall("[0#]", pattern.partition(".")[2]))
    return f"{value:,.{decimals}{'%' if '%' in pattern else 'f'}}"


def text_width(text: str) -> int:
    """In characters of the longest line. East Asian characters are twice as wide."""
    return max(
        sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in line)
        for line in text.split("\n")
    )
