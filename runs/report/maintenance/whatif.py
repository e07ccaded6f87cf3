"""The page of what-if runs on a maintenance workbook."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ....models.whatif import MaintenanceWhatIf
from ...output.maintenance_words import whatif_answer, whatif_rows
from ..charts import chart, legend_above
from ..page import Block, Page, Section, Table, shown
from ..whatif.data import is_numeric, nearest_index

_MOST_ROWS = 200


def whatif_page(result: MaintenanceWhatIf) -> Page:
    count = len(result.runs) + len(result.sensitivity)
    more = f"The first {_MOST_ROWS} of {count:,}." * (count > _MOST_ROWS)
    curves = [
        _curve(result, name) for name, v in result.varied.items() if len(v) > 1 and is_numeric(v)
    ]
    sections = [
        Section("What it would cost", curves),
        Section("The runs", [Table(*whatif_rows(result, _MOST_ROWS), more, labels=2)]),
    ]
    return Page(f"What if, for {result.run.input}", whatif_answer(result), sections, result.run)


def _curve(result: MaintenanceWhatIf, name: str) -> Block:
    """Any other setting stays at its value nearest to the input's own."""
    others = {
        other: values[nearest_index(values, result.run.settings.get(other))]
        for other, values in result.varied.items()
        if other != name
    }
    runs = sorted(
        (r for r in result.runs if others.items() <= r.changes.items()),
        key=lambda r: r.changes[name],
    )

    def draw(axes: Axes) -> None:
        x, marked = [run.changes[name] for run in runs], len(runs) <= 30
        axes.plot(
            x, np.array([run.total_cost for run in runs], float), marker="o" * marked, label="Best"
        )
        axes.plot(
            x,
            np.array([run.base_plan_cost for run in runs], float),
            marker="s" * marked,
            ms=9,
            mfc="none",
            label="This year's list kept",
        )
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.set_xlabel(name)
        axes.set_ylabel("Expected present cost")
        legend_above(axes)

    held = "".join(f", with {other} = {shown(value)}" for other, value in others.items())
    return chart(f"Cost against {name}{held}. A gap has no plan.", draw, top=0.4, left=1.1)
