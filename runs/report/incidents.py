"""The page of an incident log."""

import numpy as np
from matplotlib.axes import Axes

from ...models.incidents import IncidentResult
from ...models.record import records
from ..output.incident_words import classes_shown, left_out, overall, rows_used, worst_classes
from .charts import BLUE, RED, chart, legend_above
from .page import Bar, Block, Cell, Page, Section, Table

_MOST_CLASSES, _MOST_PLACES = 30, 10
_MOST_POINTS, _LONGEST_GAPS = 200, 50


def incident_page(result: IncidentResult) -> Page:
    head, rows = worst_classes(result, _MOST_CLASSES)
    classes = Table(head, rows, classes_shown(result, _MOST_CLASSES), style="dense")
    lost = f"Class means understate incident delay by {result.total['understatement'].iloc[0]:.1%}."
    sections = [
        Section("The classes that cause most delay", [classes, lost]),
        Section("Do incidents come at random?", _probability_plot(result)),
        Section("The places with most minutes", _places(result)),
        Section("The log", [f"{each}." for each in (rows_used(result), *left_out(result))]),
    ]
    return Page(f"Incident rates from {result.run.input}", overall(result), sections, result.run)


def _probability_plot(result: IncidentResult) -> list[Block]:
    gaps = int(result.total["gaps"].iloc[0])
    if not gaps:
        return []
    points = result.probability_plot.head(gaps).sort_values("quantile")
    caption = (
        "Each point is the time from one incident to the next. Incidents that come at random, at "
        "a steady rate, lie along the line."
    )
    if gaps > _MOST_POINTS + _LONGEST_GAPS:
        # Short gaps lie on top of each other. The long ones show the misfit.
        short = np.linspace(0, gaps - _LONGEST_GAPS - 1, _MOST_POINTS).astype(int)
        points = points.iloc[np.r_[short, gaps - _LONGEST_GAPS : gaps]]
        caption += f" Of {gaps:,} gaps, the {_LONGEST_GAPS} longest and {_MOST_POINTS} more show."

    def draw(axes: Axes) -> None:
        axes.plot(points["gap"], points["quantile"], "o", color=BLUE, markersize=3, label="Logged")
        axes.plot(points["gap"], points["fit"], "-", color=RED, label="Exponential")
        axes.set(xlabel="Gap (hours)", ylabel="−ln(1 − F)")
        legend_above(axes)

    return [chart(caption, draw, top=0.4)]


def _places(result: IncidentResult) -> list[Block]:
    places = records(result.places.head(_MOST_PLACES))
    if len(places) < 2:
        return []
    most = places[0]["minutes"] or 1
    rows: list[list[Cell]] = [
        [row["place"], f"{row['count']:,}", Bar(f"{row['minutes']:,.0f}", row["minutes"] / most)]
        for row in places
    ]
    return [Table(["Place", "Incidents", "Minutes"], rows)]
