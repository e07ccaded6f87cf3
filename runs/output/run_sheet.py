"""The `run` sheet that every results workbook ends with."""

from collections.abc import Mapping

import pandas as pd

from ...models.record import RunRecord
from .sheet import ResultSheet


def run_sheet(run: RunRecord, solve: Mapping[str, object] | None = None) -> ResultSheet:
    """`solve` holds what only this kind of run can say, such as its status and gap."""
    name, *others = run.checksums or [run.input]
    facts = {
        "version": run.version,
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
