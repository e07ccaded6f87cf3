"""The sizes beyond which an input is refused at once."""

from pathlib import Path

from ..errors import InputError

MOST_FILE_BYTES = 200 * 10**6
MOST_NAMES = {"station": 5000, "pattern": 1000}


def read_file(path: Path) -> bytes:
    size = path.stat().st_size
    if size > MOST_FILE_BYTES:
        raise InputError(
            f"{path.name} is {size / 1e6:,.0f} MB, and the limit is {MOST_FILE_BYTES // 10**6} MB "
            "a file. Remove what is not needed, or split the job."
        )
    return path.read_bytes()
