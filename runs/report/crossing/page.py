"""The page of a level crossing."""

import pandas as pd
from matplotlib.axes import Axes

from ....models.crossing.result import CrossingResult, of_design
from ...output.crossing_words import answer, comparison, figure, strongest, worded
from ..charts import COLOURS, chart, legend_above, shortened
from ..page import Bar, Block, Cell, Folded, Page, Section, Table
from .diagram import diagram

_MOST_ROWS, _STRONGEST, _MOST_DESIGNS = 40, 12, len(COLOURS)


def crossing_page(result: CrossingResult) -> Page:
    others = [name for name in result.designs["design"] if name != result.design]
    shown = [result.design, *others][:_MOST_DESIGNS]
    simulated = "The risk, estimated from steered random cycles and weighted back."
    delay = _table(result.delay, currency=result.run.settings["currency"])
    sections = [
        Section("The designs side by side", _side_by_side(result, len(shown))),
        Section("Delay to passengers", delay),
        *(Section(f"Design: {n}" if n else "The chain", _design(result, n)) for n in shown),
        Section("After the start", [*_time_chart(result, shown), *_times(result)]),
        Section("Simulation", _table(result.simulation, simulated)),
    ]
    return Page(f"Level-crossing risk for {result.run.input}", answer(result), sections, result.run)


def _table(frame: pd.DataFrame, caption: str = "", currency: str | None = None) -> list[Block]:
    if not len(frame):
        return []
    head, rows, labels = worded(frame.head(_MOST_ROWS), currency)
    if len(frame) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS} of {len(frame):,} rows. The workbook has all."
    return [Table(head, rows, caption.strip(), labels, style="dense" if len(head) > 5 else "")]


def _side_by_side(result: CrossingResult, detailed: int) -> list[Block]:
    designs = comparison(result)
    if not len(designs):
        return []
    head, rows, labels = worded(designs)
    risks = designs["hazard_probability"].tolist()
    cells: list[list[Cell]] = [
        [name, Bar(figure(risk), risk / (max(risks) or 1)), *rest]
        for (name, _, *rest), risk in zip(rows, risks, strict=True)
    ]
    caption = f"The long-run risk of {result.hazard}. Ratios are to {result.design}."
    if detailed < len(designs):
        caption += f" {detailed} designs are detailed below, and all in the workbook."
    return [Table(head, cells, caption, labels)]


def _design(result: CrossingResult, design: str | None) -> list[Block]:
    rates, states = strongest(result, design), of_design(result.steady_state, design)
    meaning = "An elasticity of 0.5 means that 1% on the rate adds 0.5% to the risk."
    if len(rates) > _STRONGEST:
        meaning += f" These are the {_STRONGEST} largest of {len(rates):,}."
    return [
        diagram(result, design),
        *_table(rates.head(_STRONGEST), meaning),
        Folded("Long-run probabilities", _table(states)),
    ]


def _times(result: CrossingResult) -> list[Block]:
    frame = result.transient.reindex(columns=["design", "state", "hours", "probability"])
    if result.hazard is None:
        return _table(frame)
    return _table(frame.loc[frame["state"] == result.hazard], "The workbook has every state.")


def _time_chart(result: CrossingResult, shown: list[str | None]) -> list[Block]:
    frame = result.transient
    if result.hazard is None or not len(frame) or len(set(frame["hours"])) < 3:
        return []
    points = frame.loc[frame["state"] == result.hazard].sort_values("hours")

    def draw(axes: Axes) -> None:
        for design in shown:
            own = of_design(points, design)
            # A label that starts with an underscore would be left out of the legend.
            label = f" {shortened(design or '', 26)}"
            axes.plot(own["hours"], own["probability"], marker=".", label=label)
        if len(shown) > 1:
            legend_above(axes, 2)
        axes.set_xlabel("Hours after the start")
        axes.set_ylabel("Probability")

    caption = f"The chance of being in the state {result.hazard}."
    return [chart(caption, draw, left=1.15, top=0.15 + 0.25 * ((len(shown) + 1) // 2))]
