"""The command line. Each command is a thin call of one function in `railbalance.runs`.

Commands import their job when they run, so that `--help` loads neither pandas nor Pyomo.
"""

import sys
from typing import Annotated

import typer

from . import (
    capacity_commands,
    crossing_commands,
    import_commands,
    incident_commands,
    line_commands,
    maintain_commands,
    network_commands,
    reproduce_commands,
    whatif_commands,
    workbook_commands,
)
from .command import Group, examples

app = typer.Typer(
    cls=Group,
    help="What railway service, upkeep and upgrades cost least once unreliability is paid for.",
    epilog=examples("plan metro", "template line my-line.xlsx"),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _module in (
    workbook_commands,
    import_commands,
    line_commands,
    whatif_commands,
    network_commands,
    maintain_commands,
    crossing_commands,
    capacity_commands,
    incident_commands,
    reproduce_commands,
):
    app.add_typer(_module.commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"railbalance {version('railbalance')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show a name should show a stand-in, not fail.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    app(prog_name="railbalance")
