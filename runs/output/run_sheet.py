"""The `run` sheet that every results workbook ends with."""

import os
from collections.abc import Mapping

import pandas as pd

from ...models.record import RunRecord
from .sheet import ResultSheet


def run_sheet(
    run: RunRecord, solve: Mapping[str, object] | None = None, *, command: str = ""
) -> ResultSheet:
    """`solve` holds what only this kind of run can say, such as its status and gap."""
    name, *others = run.checksums or [run.input]
    facts = {
        "version": run.version,
        **({"command": command} if command else {}),
        "input": name,
        "sha256": run.sha256,
        **{f"sha256 of {other}": run.checksums[other] for other in others},
        "seed": "none: nothing is drawn at random" if run.seed is None else run.seed,
        **(solve or {}),
        "seconds": round(run.seconds, 3),
    }
    settings = {name: value for name, value in run.settings.items() if name not in facts}
    rows = [*facts.items(), *settings.items(), *(("warning", each) for each in run.warnings)]
    rows += [("note", each) for each in run.notes]
    return ResultSheet("run", pd.DataFrame(rows, columns=["item", "value"], dtype=object))


def command_behind(path: str | os.PathLike[str]) -> str | None:
    """The command that wrote a results workbook. None for any other file, and for no file."""
    from python_calamine import CalamineError, CalamineWorkbook

    if not os.path.isfile(path):  # noqa: PTH113 (never raises, unlike pathlib)
        return None
    try:
        with CalamineWorkbook.from_path(path) as workbook:
            rows = workbook.get_sheet_by_name("run").to_python(nrows=3)
    except (CalamineError, OSError):
        return None
    return next((str(row[1]) for row in rows if len(row) == 2 and row[0] == "command"), None)
