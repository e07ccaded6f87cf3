"""The sheets of the workbook of printed figures."""

from pathlib import Path

from ...models.reproduction import ReproductionResult
from .reproduction_words import FITTED
from .run_sheet import run_sheet
from .sheet import ResultSheet, Style
from .workbook import write_workbook

_STYLES = {
    "agrees": Style(note="Within the tolerance, with no input fitted to the figure."),
    "agrees_fitted": Style(note=FITTED),
    "table": Style(note="Where the paper prints it."),
    "published": Style(note="Blank if the row stands for several figures."),
    "fitted": Style(note=FITTED),
    "difference": Style(note="computed less published."),
    "tolerance": Style(note="Half a unit of the last printed digit, unless reason says otherwise."),
    "count": Style(note="The printed figures that this row stands for."),
}


def write_reproduction_workbook(path: Path, result: ReproductionResult) -> None:
    frames = {name: getattr(result, name) for name in ("summary", "figures", "curves")}
    sheets = [ResultSheet(name, frame, _STYLES) for name, frame in frames.items() if len(frame)]
    write_workbook(path, [*sheets, run_sheet(result.run, command="reproduce")])
