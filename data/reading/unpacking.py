"""Unpacks .gz files and checks workbook archives, without trusting the sizes they claim."""

import gzip
import io
import sys
import zlib
from copy import copy
from zipfile import ZipFile, ZipInfo

from ..errors import InputError, Problem
from .limits import MOST_PACKING, MOST_UNPACKED_BYTES, most_unpacked

CHUNK_BYTES = 2**20
_TOO_LARGE = (
    f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**9} GB. "
    "Remove what is not needed, or split the job."
)
_TOO_DENSE = (
    f"unpacks to more than {MOST_PACKING} times its packed size, which tables of data do not. "
    "Copy the cells that you need into a new file."
)


def gunzipped(sheet: str, data: bytes) -> bytes:
    """Data that is not packed comes back as it is."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    packed, unpacked = io.BytesIO(data), io.BytesIO()
    try:
        with gzip.open(packed) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                most = most_unpacked(packed.tell())
                if unpacked.tell() + len(chunk) > most:
                    why = _TOO_LARGE if most == MOST_UNPACKED_BYTES else _TOO_DENSE
                    raise InputError([Problem(f"The .gz file {why}", sheet)])
                unpacked.write(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError([Problem("The .gz file is damaged. Pack it again.", sheet)]) from error
    return unpacked.getvalue()


def check_archive(name: str, archive: ZipFile, packed_bytes: int) -> None:
    parts = archive.infolist()
    total = sum(part.file_size for part in parts)
    if total > MOST_UNPACKED_BYTES:
        raise InputError(f"{name} {_TOO_LARGE}")
    # Each part is tested too, since a picture beside it would hide its density.
    if total > most_unpacked(packed_bytes) or any(
        part.file_size > most_unpacked(part.compress_size) for part in parts
    ):
        raise InputError(f"{name} {_TOO_DENSE}")
    for part in parts:
        _check_claimed_size(archive, part)


def _check_claimed_size(archive: ZipFile, part: ZipInfo) -> None:
    # zipfile stops at the claimed size, but calamine reads on.
    unbounded = copy(part)
    unbounded.file_size = sys.maxsize
    left = part.file_size
    with archive.open(unbounded) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            left -= len(chunk)
            if left < 0:
                raise ValueError(f"{part.filename} is larger than the archive says")
