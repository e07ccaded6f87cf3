"""The options that take demand from another file, declared once for every command."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from .outcome import clean_exits


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Demand from another file")


def _demand_file(
    demand: Annotated[Path | None, _option("FILE", "A table or matrix of trips.")] = None,
    demand_sheet: Annotated[str | None, _option("NAME", "The sheet to read in it.")] = None,
    demand_scale: Annotated[float, _option("X", "Multiplies all trips.")] = 1.0,
    demand_rows: Annotated[
        Literal["origins", "destinations"] | None,
        _option("WHAT", "A matrix's rows are origins or destinations, whatever its labels."),
    ] = None,
    aliases: Annotated[Path | None, _option("FILE", "A table of alias and station.")] = None,
) -> object:
    from ...data.reading import DemandFile

    return DemandFile(demand, demand_sheet, demand_scale, aliases, demand_rows)


def with_demand_options(function: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer these options in place of the function's parameter `demand`, a DemandFile."""
    options = inspect.signature(_demand_file).parameters
    own = [p for p in inspect.signature(function).parameters.values() if p.name != "demand"]
    parameters = [*own, *options.values()]

    @wraps(function)
    def gathered(**given: Any) -> None:
        with clean_exits(given["as_json"]):
            demand = _demand_file(**{name: given.pop(name) for name in options})
        function(**given, demand=demand)

    vars(gathered)["__signature__"] = inspect.Signature(parameters)
    gathered.__annotations__ = {each.name: each.annotation for each in parameters}
    return gathered
