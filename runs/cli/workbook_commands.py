"""The commands that start and check a workbook."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import say, write
from .options import (
    Aliases,
    DemandPath,
    DemandRows,
    DemandScale,
    DemandSheet,
    Input,
    Json,
    Set,
    assignments,
    demand_file,
)
from .outcome import clean_exits, show
from .progress import progress_line

if TYPE_CHECKING:
    from ...models.checked import CheckResult

commands = typer.Typer()


@commands.command(epilog="Example: railbalance template line my-line.xlsx")
def template(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="line, network or any bundled case.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The .xlsx file to write.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace FILE.")] = False,
    as_json: Json = False,
) -> None:
    """Write a filled-in workbook to start from, with a note on every column."""
    with clean_exits(as_json):
        from ..jobs.template import template

        path = template(kind, file, overwrite=overwrite)
        if as_json:
            write(json.dumps({"file": str(path)}) + "\n", sys.stdout)
        else:
            say(f"Wrote {path}. Edit it, then run railbalance check on it.")


@commands.command(epilog="Example: railbalance check my-line.xlsx")
def check(
    source: Input,
    settings: Set = None,
    as_json: Json = False,
    demand: DemandPath = None,
    demand_sheet: DemandSheet = None,
    demand_scale: DemandScale = 1.0,
    demand_rows: DemandRows = None,
    aliases: Aliases = None,
) -> None:
    """List every mistake in an input, without solving it."""
    with clean_exits(as_json):
        from ..jobs.check import check

        trips = demand_file(demand, demand_sheet, demand_scale, aliases, demand_rows)
        with progress_line():
            result = check(source, settings=assignments(settings), demand=trips)
        show(result, as_json, _describe_check)


def _describe_check(result: "CheckResult") -> None:
    counts = ", ".join(f"{name} {count:,.0f}" for name, count in result.counts.items())
    say(f"{result.run.input} is valid: {counts}.")
