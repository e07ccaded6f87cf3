"""Which setting moves the total cost most."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ....models.whatif import Run, WhatIfResult
from ..charts import BLUE, INK, chart, compact
from ..page import Block
from .tables import folded_runs, in_currency, runs_table

_LOOKS: dict[str, dict[str, Any]] = {
    "Lowered": {"facecolor": "white", "edgecolor": BLUE, "hatch": "////"},
    "Raised": {"facecolor": BLUE, "edgecolor": BLUE},
}


def tornado_blocks(result: WhatIfResult) -> list[Block]:
    runs, base = result.sensitivity, result.base.total_cost
    if not runs or base is None:
        return [runs_table(runs, result)] if runs else []
    by_setting: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        by_setting[next(iter(run.changes))].append(run)

    def swing(name: str) -> float:
        totals = [base, *(r.total_cost for r in by_setting[name] if r.total_cost is not None)]
        return max(totals) - min(totals)

    names = sorted(by_setting, key=swing, reverse=True)
    ranked = [run for name in names for run in by_setting[name]]
    shifts = {
        f"{abs(value / result.run.settings[name] - 1):.0%}"
        for run in runs
        for name, value in run.changes.items()
    }
    picture = chart(
        "How the best plan's total cost moves when one setting is lowered (upper bar) or raised "
        f"by {' or '.join(sorted(shifts))}. A star marks where another plan becomes best.",
        lambda axes: _draw(axes, names, ranked, base, result),
        height=1.05 + 0.5 * len(names),
        left=1.75,
        top=0.4,
    )
    table = folded_runs(ranked, result)
    return [picture, *([table] if all(run.plan for run in runs) else table.blocks)]


def _draw(
    axes: Axes, names: Sequence[str], runs: Sequence[Run], base: float, result: WhatIfResult
) -> None:
    changes = [0.0]
    for run in runs:
        ((name, value),) = run.changes.items()
        raised = value > result.run.settings[name]
        y, change, text = names.index(name) + (0.19 if raised else -0.19), 0.0, "no plan"
        if run.total_cost is not None:
            change = run.total_cost - base
            text = ("+" if change > 0 else "") + compact(float(f"{change:.3g}")).replace("-", "−")
            text += "" if run.same_as_base else " ★"
            axes.barh(y, change, 0.36, **_LOOKS["Raised" if raised else "Lowered"])
        elif run.status == "failed":
            text = "failed"
        side, offset = ("right", -4) if change < 0 else ("left", 4)
        place: dict[str, Any] = {"ha": side, "va": "center_baseline", "fontsize": 10}
        axes.annotate(text, (change, y), (offset, 0), textcoords="offset points", **place)
        changes.append(change)
    reach = 1.8 * max(map(abs, changes)) or 1
    axes.axvline(0, color=INK, linewidth=1)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlim=(-reach, reach), ylim=(len(names) - 0.5, -0.5))
    axes.set_xlabel(f"Change in total cost{in_currency(result)}")
    axes.locator_params("x", nbins=5)
    axes.grid(False, axis="y")
    handles = [Patch(label=label, **look) for label, look in _LOOKS.items()]
    axes.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
