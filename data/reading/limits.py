"""The sizes beyond which an input is refused at once."""

from pathlib import Path

from ..errors import InputError

MOST_FILE_BYTES = 200 * 10**6
MOST_UNPACKED_BYTES = 2 * 10**9
MOST_PACKING = 200
MOST_ROWS = 5 * 10**6
MOST_COLUMNS = 16_384
MOST_LINE_CHARACTERS = 10**6
MOST_NAMES = {"station": 5000, "pattern": 1000}


def most_unpacked(packed_bytes: int) -> int:
    """Keeps the cost of a file in proportion to its size on disk."""
    return min(max(32 * 10**6, MOST_PACKING * packed_bytes), MOST_UNPACKED_BYTES)


def most_cells(filled: int) -> int:
    """A blank between values takes as much memory as a value."""
    return max(3 * 10**6, 10 * filled)


def most_text(unpacked_bytes: int) -> int:
    """A workbook may store a text once, but every cell that shows it gets a copy."""
    return max(100 * 10**6, 2 * unpacked_bytes)


def read_file(path: Path) -> bytes:
    size = path.stat().st_size
    if size > MOST_FILE_BYTES:
        raise InputError(
            f"{path.name} is {size / 1e6:,.0f} MB, and the limit is {MOST_FILE_BYTES // 10**6} MB "
            "a file. Remove what is not needed, or split the job."
        )
    return path.read_bytes()
