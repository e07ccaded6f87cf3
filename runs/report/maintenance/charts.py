"""Condition, spending and cost, over the years and over scenarios."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ....models.maintenance.result import MaintenanceResult
from ...output.maintenance_words import IDLE, PAYER_LABELS
from ..charts import BLUE, INK, RED, chart, legend_above, shortened
from ..page import Block

_MOST_TICKS = 11


def _over_years(axes: Axes, label: str, result: MaintenanceResult | None = None) -> None:
    currency = result and result.run.settings["currency"]
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel("Years from now")
    axes.set_ylabel(f"{label} ({currency})" if currency else label)
    legend_above(axes)


def _fan(axes: Axes, years: np.ndarray, quantiles: np.ndarray, pad: float = 0) -> None:
    """From the quantiles at 5, 25, 50, 75 and 95%."""
    for inset, label in ((0, "9 in 10"), (1, "Half")):
        low, high = quantiles[inset] - pad, quantiles[-1 - inset] + pad
        axes.fill_between(
            years, low, high, step="mid", color=BLUE, alpha=0.2 + 0.25 * inset, lw=0, label=label
        )
    axes.step(years, quantiles[2], "-", where="mid", color=INK, label="Median")


def condition_fan(result: MaintenanceResult) -> Block:
    shares, names = result.conditions, list(result.conditions.columns)
    below = shares.to_numpy().cumsum(axis=1)
    quantiles = np.array(
        [(below >= q - 1e-9).argmax(axis=1) for q in (0.05, 0.25, 0.5, 0.75, 0.95)]
    )

    def draw(axes: Axes) -> None:
        _fan(axes, shares.index.to_numpy(), quantiles, pad=0.5)
        ticks = range(0, len(names), -(-len(names) // _MOST_TICKS))
        axes.set_yticks(ticks, [shortened(names[each], 12) for each in ticks])
        axes.set_ylim(len(names) - 0.5, -0.5)
        _over_years(axes, "Condition")

    left = 0.6 + 0.1 * min(12, max(map(len, names)))
    return chart("The condition of a unit of size picked at random.", draw, top=0.4, left=left)


def spending_chart(result: MaintenanceResult) -> Block:
    spent = result.spending

    def draw(axes: Axes) -> None:
        axes.bar(spent["year"], spent["operator"], color=BLUE, alpha=0.6, label="Expected spending")
        if "budget" in spent:
            axes.hlines(
                spent["budget"], spent["year"] - 0.5, spent["year"] + 0.5, color=INK, label="Budget"
            )
        _over_years(axes, "A year", result)

    return chart("Expected spending, not discounted.", draw, top=0.4)


def budget_bands(result: MaintenanceResult) -> list[Block]:
    if result.scenarios is None:
        return []
    bands = result.scenarios.budget

    def draw(axes: Axes) -> None:
        _fan(axes, bands["year"].to_numpy(), bands.filter(regex=r"^policy_p\d").to_numpy().T)
        axes.plot(bands["year"], bands["policy_mean"], "--", color=RED, label="Mean")
        axes.plot(bands["year"], bands["mean"], ":", color=INK, label="Mean with foresight")
        _over_years(axes, "A year", result)

    caption = "What the policy spends in each year, over the scenarios."
    return [chart(caption, draw, top=0.65, height=3.7)]


def cost_spread(result: MaintenanceResult) -> list[Block]:
    if result.scenarios is None:
        return []
    costs, currency = result.scenarios.costs, result.run.settings["currency"]
    labels = {name: label for name, label in PAYER_LABELS.items() if costs[name].to_numpy().any()}
    labels |= {"total": "Total", "policy_total": "Policy's total"}

    def draw(axes: Axes) -> None:
        axes.boxplot(
            costs[list(labels)],
            orientation="horizontal",
            whis=(5, 95),
            showfliers=False,
            widths=0.5,
            medianprops={"color": RED, "lw": 2},
        )
        axes.set_yticks(range(1, len(labels) + 1), list(labels.values()))
        axes.invert_yaxis()
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.set_xlabel(f"Present cost ({currency})" if currency else "Present cost")

    caption = "Cost with foresight, then the policy's. Boxes hold half; whiskers hold 9 in 10."
    return [chart(caption, draw, left=1.35, height=2.9)]


def measure_chances(result: MaintenanceResult) -> Block:
    assert result.scenarios
    chances: pd.DataFrame = result.scenarios.measures
    used = {
        str(name): rows
        for name, rows in chances.groupby("measure", sort=False)
        if str(name).casefold() != IDLE and rows["probability"].to_numpy().any()
    }

    def draw(axes: Axes) -> None:
        for name, rows in used.items():
            axes.plot(rows["year"], 100 * rows["probability"], label=f" {shortened(name, 16)}")
        axes.plot([], [], " ", label=" " if used else "No work")
        axes.set_ylim(bottom=0)
        _over_years(axes, "Chance (%)")

    top = 0.4 + 0.25 * (len(used) // 3)
    return chart("How often each measure is best in hindsight.", draw, top=top, height=3 + top)
