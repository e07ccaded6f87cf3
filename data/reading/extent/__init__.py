"""Measures sheets before calamine allocates their whole rectangle, which can abort the process."""

import io
from zipfile import ZipFile

from ..unpacking import check_archive
from .bounds import check_extents
from .ods import ods_extents
from .xls import xls_extents
from .xlsx import check_string_count, xlsx_extent


def check_workbook(name: str, workbook: bytes) -> None:
    """Every sheet of an .ods or .xls file is loaded when it is opened."""
    if not workbook.startswith(b"PK"):
        check_extents(xls_extents(workbook), len(workbook))
        return
    with ZipFile(io.BytesIO(workbook)) as archive:
        check_archive(name, archive, len(workbook))
        if "content.xml" in archive.namelist():
            check_extents(ods_extents(archive), _unpacked_bytes(archive))
        else:
            check_string_count(archive)


def check_sheet(workbook: bytes, sheet: str) -> None:
    """The sheets of an .xlsx file are loaded one at a time."""
    if workbook.startswith(b"PK"):
        with ZipFile(io.BytesIO(workbook)) as archive:
            if "content.xml" not in archive.namelist():
                check_extents([xlsx_extent(archive, sheet)], _unpacked_bytes(archive))


def _unpacked_bytes(archive: ZipFile) -> int:
    return sum(part.file_size for part in archive.infolist())
