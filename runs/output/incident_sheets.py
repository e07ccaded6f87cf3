"""The results workbook of an incident log."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ...data.preprocessing.incident_log.frames import ALL
from ...data.sheets.line import INCIDENTS
from ...models.incidents import IncidentResult
from .input_workbook import draft_input_sheets
from .run_sheet import run_sheet
from .sheet import ResultSheet, Style

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

_POINT_COLOUR = "1F3864"
_RATE = "per train-hour", "0.00E+00"
_STYLES = {
    "count": Style("", "#,##0"),
    "minutes": Style("min", "#,##0.0", "The mean duration."),
    "shortest": Style("min"),
    "longest": Style("min"),
    "rate": Style(*_RATE, "Count ÷ train-hours."),
    "rate_low": Style(*_RATE, "The lower end of the exact 95% interval."),
    "rate_high": Style(*_RATE, "The upper end of the exact 95% interval."),
    "understatement": Style("", "0.0%", "The share of delay lost by using class means."),
    "plot_rate": Style(*_RATE, "The rate from the slope of the probability plot."),
    "gaps": Style("", "#,##0", "The gaps tested. 0 means too few."),
    "ks": Style("", "0.000", "The Kolmogorov–Smirnov distance from an exponential."),
    "ks_critical": Style("", "0.000", "The 5% limit, allowing for the fitted rate."),
    "ks_critical_plain": Style("", "0.000", "1.36/√gaps, which does not allow for it."),
    "exponential": Style(note="TRUE if ks is within ks_critical. Blank if untested."),
}
_PLOT_STYLES = {
    "gap": Style("h", "0.000", "The time from one incident to the next."),
    "quantile": Style("", "0.000", "−ln(1 − F), where F is the gap's median rank."),
    "fit": Style("", "0.000", "The straight line on which exponential gaps would lie."),
}


def write_incident_workbook(path: Path, result: IncidentResult) -> None:
    draft = draft_input_sheets([(INCIDENTS, result.incidents)])
    causes = pd.concat([result.causes, result.total.assign(cause=ALL)], ignore_index=True)
    draft.add(ResultSheet("classes", result.classes, _STYLES))
    # Not "causes", which is the name of an input sheet.
    draft.add(ResultSheet("by_cause", causes, _STYLES, total_rows=1))
    draft.add(ResultSheet("by_place", result.places, {"minutes": Style("min", "#,##0", "In all.")}))
    rows = [("used", result.used), *((f"left out: {k}", v) for k, v in result.left_out.items())]
    counts = pd.DataFrame([*rows, ("all", result.rows)], columns=["rows", "count"])
    draft.add(ResultSheet("rows", counts, _STYLES, total_rows=1))
    # The points of all incidents together come first. Those of each cause would double the file.
    if gaps := int(result.total["gaps"].iloc[0]):
        points = result.probability_plot.head(gaps)
        _add_chart(draft.add(ResultSheet("probability_plot", points, _PLOT_STYLES)), gaps)
    draft.add(run_sheet(result.run, command="incidents"))
    draft.save(path, result.run.files)


def _add_chart(page: "Worksheet", gaps: int) -> None:
    from openpyxl.chart import Reference, ScatterChart
    from openpyxl.chart.series_factory import SeriesFactory
    from openpyxl.chart.shapes import GraphicalProperties

    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.title = "Gaps between all incidents"
    chart.width, chart.height = 20, 12
    x, quantile, fit = (Reference(page, column, 2, column, gaps + 1) for column in (2, 3, 4))
    points = SeriesFactory(quantile, x, title="logged")
    points.marker.symbol, points.marker.size = "circle", 4
    points.marker.graphicalProperties = GraphicalProperties(solidFill=_POINT_COLOUR)
    points.graphicalProperties.line.noFill = True
    line = SeriesFactory(fit, x, title="exponential")
    line.marker.symbol, line.smooth = "none", False
    chart.series.extend([points, line])
    for axis, title in ((chart.x_axis, "gap (h)"), (chart.y_axis, "−ln(1 − F)")):
        axis.title, axis.delete, axis.number_format = title, False, "General"
    for titled in (chart, chart.x_axis, chart.y_axis):
        titled.title.overlay = False  # pyright: ignore[reportAttributeAccessIssue, reportOptionalMemberAccess]
    page.add_chart(chart, "F2")
