"""Writes a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...data.errors import RailbalanceError


class OutputError(RailbalanceError):
    """A file cannot be written. Whatever was there before is unchanged."""


@contextmanager
def whole_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yields a temporary path to write to, which becomes `path` only if the block succeeds."""
    draft = None
    try:
        target = Path(os.path.realpath(path))  # Writes through a link instead of replacing it.
        mode = _replaceable_mode(path, inputs)
        target.parent.mkdir(parents=True, exist_ok=True)
        # Not mkstemp, whose files only their owner can read.
        draft = target.with_name(f".draft-{os.urandom(8).hex()}{path.suffix}")
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())  # A full disk may show only now.
        if mode is not None:
            with suppress(OSError):  # Some network drives have no permissions to set.
                draft.chmod(mode)
        draft.replace(target)
    except OSError as error:
        raise OutputError(f"{path} cannot be written: {cause(error)}") from error
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def _replaceable_mode(path: Path, inputs: Iterable[Path]) -> int | None:
    """The permissions of the file that will be replaced, if there is one."""
    if not path.exists():
        return None
    if any(each.exists() and path.samefile(each) for each in inputs):
        raise OutputError(f"{path} is an input and will not be replaced. Choose another name.")
    if not path.is_file():
        raise OutputError(f"{path} is a folder or a device. Give the name of a file.")
    mode = stat.S_IMODE(path.stat().st_mode)
    # A rename would ignore the file's own protection.
    if not mode & 0o222 or not os.access(path, os.W_OK):
        raise OutputError(f"{path} is read-only. Make it writable, or choose another name.")
    return mode


def cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space, or write somewhere else."
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        return (
            "it is open in another program, or its folder is read-only. Close it, or write "
            "somewhere else."
        )
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "part of its path is a file, not a folder. Write somewhere else."
    return f"{error.strerror or error}. Write somewhere else."
