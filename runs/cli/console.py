"""Terminal output in which users' text stays text."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TextIO

from ..output.files import OutputError, cause

if TYPE_CHECKING:
    from rich.console import Console

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Wide enough that a table sent to a file is never squeezed.
_FILE_WIDTH = 200


def plain(text: object) -> str:
    """Shows control characters rather than sending them to the terminal."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], str(text))


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _FILE_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def write(text: str, stream: TextIO) -> None:
    """A reader that has left, as `head` does, must not stop the results from being saved."""
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Or what is still buffered would fail again when Python exits.
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError) and stream is sys.stdout:
            raise OutputError(f"The output cannot be written: {cause(error)}") from error


def _print(content: Any, *, stderr: bool = False, **options: Any) -> None:
    console = _console(stderr)
    if console.file.isatty():  # Old Windows consoles take colours only from rich itself.
        console.print(content, **options)
        return
    with console.capture() as captured:
        console.print(content, **options)
    write(captured.get(), sys.stderr if stderr else sys.stdout)


def say(text: str = "", style: str | None = None) -> None:
    _print(plain(text), style=style, soft_wrap=True)


def complain(label: str, text: object) -> None:
    style = "red" if label == "Error" else "yellow"
    _print(f"{label}: {plain(text)}", stderr=True, style=style, soft_wrap=True)


def table(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    labels: int = 1,
    total: bool = False,
) -> None:
    """The first `labels` columns hold text and the rest hold numbers. `total` bolds the last."""
    from rich import box
    from rich.table import Table

    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, header in enumerate(headers):
        if position < labels:
            grid.add_column(plain(header), overflow="fold")
        else:
            grid.add_column(plain(header), justify="right", no_wrap=True, overflow="fold")
    for row in rows:
        grid.add_row(*map(plain, row))
    if total:
        grid.rows[-1].style = "bold"
    say()
    _print(grid)
