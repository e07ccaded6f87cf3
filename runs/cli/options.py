"""Arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ...data.errors import InputError

if TYPE_CHECKING:
    from ...data.reading import DemandFile

Input = Annotated[
    str,
    typer.Argument(
        metavar="INPUT",
        help="A workbook, a folder of CSV files, or a bundled case such as metro.",
        show_default=False,
    ),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Override a setting. May be repeated."),
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="FOLDER", help="Where results go.", show_default="<input name>-results"),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON object. Files are written only with --out.")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip report.html.")]
PeriodName = Annotated[
    str | None, typer.Option("--period", metavar="NAME", help="Only this period.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="Stop searching then, with the best answer so far."),
]

SCALE = "Many runs"
Jobs = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Local processes.",
        show_default="as many as pay off",
        rich_help_panel=SCALE,
    ),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler.", rich_help_panel=SCALE)
]

_DEMAND = "Demand from another file"
DemandPath = Annotated[
    Path | None,
    typer.Option(
        "--demand", metavar="FILE", help="A table or matrix of trips.", rich_help_panel=_DEMAND
    ),
]
DemandSheet = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The sheet to read in it.", rich_help_panel=_DEMAND),
]
DemandScale = Annotated[
    float, typer.Option(metavar="X", help="Multiplies all trips.", rich_help_panel=_DEMAND)
]
DemandRows = Annotated[
    Literal["origins", "destinations"] | None,
    typer.Option(help="What a matrix's rows are, whatever its labels.", rich_help_panel=_DEMAND),
]
Aliases = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table of alias and station.", rich_help_panel=_DEMAND),
]


def demand_file(
    path: Path | None,
    sheet: str | None,
    scale: float,
    aliases: Path | None,
    rows: Literal["origins", "destinations"] | None,
) -> "DemandFile":
    from ...data.reading import DemandFile

    return DemandFile(path, sheet, scale, aliases, rows)


def assignments(texts: list[str] | None, option: str = "--set") -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{option} '{text}' is not of the form NAME=VALUE.")
        if pairs.setdefault(name.strip(), value) != value:
            raise InputError(f"{option} gives {name.strip()} twice. Keep one.")
    return pairs
