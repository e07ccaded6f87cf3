"""The page of a network."""

import pandas as pd
from matplotlib.axes import Axes

from ....models.network.result import NetworkResult, further_tables
from ...output.network_words import TITLES, answer, people, worded
from ..charts import BLUE, GREY, chart, legend_above
from ..page import Bar, Block, Cell, Page, Section, Table
from .drawing import drawing

_MOST_ROWS, _WEAKEST = 60, 12


def network_page(result: NetworkResult) -> Page:
    tables = {name: [_table(frame)] for name, frame in further_tables(result).items()}
    if "upgrades" in tables:
        by = "gain" if result.passengers is None else "passengers_saved"
        tables["upgrades"] = [_ranking(result.upgrades, "", _MOST_ROWS, by)]
    if "sweep" in tables:
        tables["sweep"][:0] = _sweep_chart(result.sweep)
    sections = [
        Section("The network", [drawing(result)]),
        Section("Weak points", _weak_points(result)),
        Section("Reliability against the time allowed", _time_chart(result.time_curve)),
        *(Section(title, tables.get(name, [])) for name, title in TITLES.items()),
    ]
    return Page(f"Network reliability for {result.run.input}", answer(result), sections, result.run)


def _table(frame: pd.DataFrame) -> Block:
    head, rows, labels = worded(frame.head(_MOST_ROWS))
    more = f"The first {_MOST_ROWS} of {len(frame):,}." if len(frame) > _MOST_ROWS else ""
    return Table(head, rows, more, labels, style="dense" if len(head) > 5 else "")


def _ranking(frame: pd.DataFrame, caption: str, most: int, by: str = "gain") -> Block:
    top = frame.sort_values(by, ascending=False, kind="stable").head(most)
    hidden = [by, "gain", "unreliability", *["birnbaum"] * (by != "gain")]
    head, rows, labels = worded(top.drop(columns=hidden, errors="ignore"))
    words = "{:.3g}".format if by == "gain" else people
    largest = top[by].abs().to_numpy().max() or 1
    bars = [Bar(words(gain), abs(gain) / largest, alarm=gain < 0) for gain in top[by]]
    cells: list[list[Cell]] = [[*row, bar] for row, bar in zip(rows, bars, strict=True)]
    more = f" The first {most} of {len(frame):,}." if len(frame) > most else ""
    return Table(
        [*head, by.replace("_", " ").capitalize()], cells, (caption + more).strip(), labels
    )


def _weak_points(result: NetworkResult) -> list[Block]:
    if "gain" not in result.links:
        return []
    parts = {"Links": result.links.drop(columns=["from", "to", "minutes"]), "Nodes": result.nodes}
    if result.passengers is not None:
        return _cut_off(parts)
    weak = {name: frame.loc[frame["gain"] > 0] for name, frame in parts.items()}
    rankings = [_ranking(frame, f"{name}.", _WEAKEST) for name, frame in weak.items() if len(frame)]
    meaning = (
        "Birnbaum importance is the reliability with a part working, less that with it failed. "
        "The gain is what making that one part perfect would add."
    )
    return [meaning, *rankings] if rankings else []


def _cut_off(parts: dict[str, pd.DataFrame]) -> list[Block]:
    orders = {
        "cut_off_expected": "by the passengers that they are expected to cut off",
        "cut_off_if_failed": "by the passengers cut off when they fail",
    }
    rankings = [
        _ranking(weak, f"{name}, {words}.", _WEAKEST, by)
        for name, frame in parts.items()
        for by, words in orders.items()
        if len(weak := frame.loc[frame[by] > 0])
    ]
    meaning = (
        "A passenger is cut off when no working route is left, however long. The expected number "
        "is those that a part cuts off when it fails, times the chance that it has failed."
    )
    return [meaning, *rankings] if rankings else []


def _time_chart(curve: pd.DataFrame) -> list[Block]:
    if len(curve) < 2:
        return []

    def draw(axes: Axes) -> None:
        axes.plot(curve["within"], curve["reliability"], "o:", color=BLUE)
        estimated = curve.loc[~curve["exact"]]
        axes.plot(estimated["within"], estimated["reliability"], "o", color=BLUE, mfc="white")
        axes.set_xlabel("Minutes allowed")
        axes.set_ylabel("Reliability")

    caption = "More time lets passengers use detours. Between the points it rises in steps."
    caption += "" if curve["exact"].to_numpy().all() else " The hollow point is an estimate."
    return [chart(caption, draw, left=1.15)]


def _sweep_chart(sweep: pd.DataFrame) -> list[Block]:
    varied = [
        name
        for name in ("link_reliability", "hours")
        if name in sweep and len(set(sweep[name])) > 1
    ]
    if len(varied) != 1:
        return []
    points, label = sweep.sort_values(varied[0]), varied[0].replace("_", " ")

    def draw(axes: Axes) -> None:
        axes.plot(points[varied[0]], points["reliability"], "o-", label="With the changes")
        if "before" in points:
            axes.plot(points[varied[0]], points["before"], "s--", color=GREY, label="Before")
            legend_above(axes)
        axes.set_xlabel(label.capitalize())
        axes.set_ylabel("Reliability")

    return [chart(f"Reliability against {label}.", draw, left=1.15, top=0.4)]
