"""The sheets of a crossing's results workbook."""

from pathlib import Path

from ...models.crossing.result import CrossingResult
from .run_sheet import run_sheet
from .sheet import ResultSheet, Style
from .workbook import write_workbook

_SHEETS = ("designs", "delay", "steady_state", "rates", "transient", "simulation")
_SMALL, _SIGNED = "0.00000E+00", "0.0000"
_STYLES = {
    "hazard_probability": Style("", _SMALL, "The long-run share of time in the hazard state."),
    "hazard_per_year": Style(note="How often it is entered in 8,760 hours, in the long run."),
    "mean_hours_to_hazard": Style(
        "", "#,##0.0", "From the start state. inf if it may never be entered."
    ),
    "chance_of_ever": Style(note="The chance that it is ever entered."),
    "risk_ratio": Style(note="hazard_probability, over that of the first or chosen design."),
    "per_year_ratio": Style(note="The same for hazard_per_year."),
    "probability": Style(number_format=_SMALL),
    "rate": Style("per hour"),
    "elasticity": Style("", _SIGNED, "The % change in hazard_probability for 1% on this rate."),
    "per_year_elasticity": Style("", _SIGNED, "The same for hazard_per_year."),
    "low": Style("", _SMALL, "The lower end of the 95% confidence interval."),
    "high": Style("", _SMALL, "Its upper end."),
}


def write_crossing_workbook(path: Path, result: CrossingResult) -> None:
    money = Style(result.run.settings["currency"] or "money", "#,##0")
    styles = _STYLES | {"delay_cost_per_year": money, "delay_cost_saved_per_year": money}
    frames = {name: getattr(result, name) for name in _SHEETS}
    sheets = [ResultSheet(name, frame, styles) for name, frame in frames.items() if len(frame)]
    facts = {"status": "exact"} | ({"design": result.design} if result.design else {})
    write_workbook(
        path, [*sheets, run_sheet(result.run, facts, command="crossing")], result.run.files
    )
