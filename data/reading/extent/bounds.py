"""How far a sheet's values reach, and whether that is too far."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError, Problem
from ..limits import MOST_COLUMNS, MOST_ROWS, most_cells, most_text
from ..places import address


@dataclass
class Extent:
    """Rows and columns count from 1."""

    sheet: str
    rows: int = 0
    columns: int = 0
    filled: int = 0
    """Values stored in the file. A run of repeated cells is one."""
    text: int = 0
    """Characters, once repeated text is copied to each of its cells."""

    def reach(self, row: int, column: int, filled: int = 1) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)
        self.filled += filled

    @property
    def cells(self) -> int:
        return self.rows * self.columns


def check_rows(sheet: str, rows: int) -> None:
    if rows > MOST_ROWS:
        message = (
            f"The sheet has {rows:,} rows, and the limit is {MOST_ROWS:,}. "
            "Remove what is not needed, or split the job."
        )
        raise InputError([Problem(message, sheet)])


def check_extents(extents: Sequence[Extent], unpacked_bytes: int) -> None:
    """For sheets that are in memory together."""
    for extent in extents:
        check_rows(extent.sheet, extent.rows)
        if extent.columns > MOST_COLUMNS:
            message = (
                f"The sheet has {extent.columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
                "Delete the columns beyond the table."
            )
            raise InputError([Problem(message, extent.sheet)])
    if sum(each.cells for each in extents) > most_cells(sum(each.filled for each in extents)):
        worst = max(extents, key=lambda each: each.cells - each.filled)
        message = (
            f"The sheet's values reach out to {address(worst.rows - 1, worst.columns - 1)}, but "
            "nearly all cells up to there are empty or repeated. Delete the stray cells in the "
            "last row and column, or list the values one a row."
        )
        raise InputError([Problem(message, worst.sheet)])
    if (text := sum(each.text for each in extents)) > most_text(unpacked_bytes):
        message = (
            f"Long text is repeated in many cells, {text / 1e6:,.0f} MB in all. Shorten or "
            "delete it."
        )
        raise InputError([Problem(message, max(extents, key=lambda each: each.text).sheet)])
