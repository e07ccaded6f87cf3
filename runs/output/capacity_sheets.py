"""The workbook of the capacity command."""

from pathlib import Path

from ...data.sheets.line import INCIDENT_CAPACITY, SECTIONS
from ...models.capacity import CapacityResult
from .input_workbook import write_input_sheets
from .run_sheet import run_sheet
from .sheet import ResultSheet, Style

_STYLES = {
    "capacity": Style("trains/h", "0.0", "Practical capacity, one way."),
    "derived_capacity": Style("trains/h", "0.0", "From the engineering sheets, even if given."),
    "passenger_capacity": Style("per hour", "#,##0", "Capacity × the mean train capacity."),
    "train_capacity": Style("passengers", "#,##0.0"),
    "trains_per_hour": Style(note="Current and fixed trains."),
    "utilisation": Style("% of capacity", "0%"),
    "uic_peak": Style("", "0%", "The most that UIC 406 advises in the peak hour."),
    "uic_day": Style("", "0%", "The most that UIC 406 advises over the whole day."),
}


def write_capacity_workbook(path: Path, result: CapacityResult) -> None:
    tables = {
        "utilisation": result.utilisation.dropna(axis="columns", how="all"),
        "train_capacity": result.trains,
        "turnbacks": result.turnbacks,
    }
    extra = [ResultSheet(name, frame, _STYLES) for name, frame in tables.items() if len(frame)]
    extra.append(run_sheet(result.run, {"method": result.method}, command="capacity"))
    inputs = [(SECTIONS, result.sections), (INCIDENT_CAPACITY, result.incident_capacity)]
    write_input_sheets(path, inputs, result.run.files, extra)
