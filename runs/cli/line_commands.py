"""The commands that work on a line."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from .options import (
    Aliases,
    DemandPath,
    DemandRows,
    DemandScale,
    DemandSheet,
    Input,
    Json,
    NoReport,
    Out,
    PeriodName,
    Set,
    TimeLimit,
    assignments,
    demand_file,
)
from .outcome import clean_exits, deliver
from .progress import progress_line

commands = typer.Typer()


@commands.command(epilog="Example: railbalance plan metro --set value_of_time=3")
def plan(
    source: Input,
    settings: Set = None,
    period: PeriodName = None,
    time_limit: TimeLimit = None,
    method: Annotated[
        Literal["milp", "enumerate"],
        typer.Option(help="enumerate costs every plan, as a check on small inputs."),
    ] = "milp",
    write_model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the MILP, as .lp or .mps.")
    ] = None,
    out: Out = None,
    as_json: Json = False,
    no_report: NoReport = False,
    demand: DemandPath = None,
    demand_sheet: DemandSheet = None,
    demand_scale: DemandScale = 1.0,
    demand_rows: DemandRows = None,
    aliases: Aliases = None,
) -> None:
    """Choose the trains an hour on each pattern that cost least."""
    with clean_exits(as_json):
        from ..jobs.plan import plan
        from .plan_summary import describe_plan

        trips = demand_file(demand, demand_sheet, demand_scale, aliases, demand_rows)
        with progress_line() as progress:
            result = plan(
                source,
                settings=assignments(settings),
                demand=trips,
                period=period,
                time_limit=time_limit,
                method=method,
                write_model=write_model,
                progress=progress,
            )
        deliver(result, as_json, out, describe_plan, no_report)


@commands.command(epilog="Example: railbalance delays metro --out tables")
def delays(
    source: Input,
    settings: Set = None,
    period: PeriodName = None,
    out: Out = None,
    as_json: Json = False,
    demand: DemandPath = None,
    demand_sheet: DemandSheet = None,
    demand_scale: DemandScale = 1.0,
    demand_rows: DemandRows = None,
    aliases: Aliases = None,
) -> None:
    """Tabulate delay and recovery time by section and train count, as a delays sheet."""
    with clean_exits(as_json):
        from ..jobs.delays import delays
        from .plan_summary import describe_delays

        trips = demand_file(demand, demand_sheet, demand_scale, aliases, demand_rows)
        with progress_line():
            result = delays(source, settings=assignments(settings), demand=trips, period=period)
        deliver(result, as_json, out, describe_delays)
