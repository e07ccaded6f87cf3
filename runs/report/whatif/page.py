"""The page of what-if runs."""

import math

from markupsafe import Markup

from ....models.whatif import Range, WhatIfResult
from ..page import Block, Cell, Noted, Page, Section, Table, shown
from .data import as_script_text, explorer_data
from .tables import MOST_ROWS, folded_runs, plan_table, reasons, regret_map, runs_table
from .words import answer, minimises_total, price

_MOST_OPEN_ROWS = 12
_EXPLORER = Markup(
    "<noscript><p>This part needs JavaScript.</p></noscript>"
    '<div id="whatif-controls"></div><p id="whatif-verdict" aria-live="polite"></p>'
    '<div id="whatif-tables"></div><div id="whatif-curves"></div>'
    '<script type="application/json" id="whatif-data">{}</script>'
)


def whatif_page(result: WhatIfResult) -> Page:
    if list(result.varied) == ["scenario"]:
        sections = [
            Section("Scenarios", [*_regret(result), runs_table(result.runs, result, "Scenario")]),
            Section("One scenario in full", _explorer(result)),
        ]
    elif not result.runs:
        sections = [Section("The base plan", [plan_table(result.base)] if result.base.plan else [])]
    else:
        sections = [
            Section("Move through the runs", _explorer(result)),
            Section("The runs side by side", _overview(result)),
        ]
    if result.frontier or result.sensitivity:
        # A plain sweep has no use for Matplotlib, which is slow to import.
        from .frontier import frontier_blocks
        from .tornado import tornado_blocks

        sections += [
            Section("What less delay costs", frontier_blocks(result)),
            Section("What matters most", tornado_blocks(result)),
        ]
    sections.append(Section("How far prices can move", _ranges(result)))
    assets = ["whatif/page.css", *["whatif/explorer.js"] * bool(result.runs)]
    return Page(f"What if, for {result.run.input}", answer(result), sections, result.run, assets)


def _regret(result: WhatIfResult) -> list[Block]:
    if not result.base.plan:
        return []
    text = "Regret is how much more the base plan would cost than the best plan for the change."
    if not minimises_total(result.runs):
        text += " It counts only the costs that the viewpoint counts, unlike the totals."
    return [text]


def _explorer(result: WhatIfResult) -> list[Block]:
    data = explorer_data(result)
    blocks: list[Block] = [_EXPLORER.format(as_script_text(data))]
    if (held := len(data["runs"])) < len(result.runs):
        note = f"This page holds {held:,} of the {len(result.runs):,} runs, evenly spread."
        blocks.insert(0, f"{note} results.xlsx has all.")
    return blocks


def _overview(result: WhatIfResult) -> list[Block]:
    runs = result.runs
    blocks = [*_regret(result), *regret_map(result)]
    if len(runs) <= _MOST_OPEN_ROWS:
        return [*blocks, runs_table(runs, result)]
    if len(runs) <= MOST_ROWS:
        return [*blocks, *reasons(runs), folded_runs(runs, result)]
    return [*blocks, *reasons(runs), f"results.xlsx lists all {len(runs):,} runs."]


def _ranges(result: WhatIfResult) -> list[Block]:
    def end(value: float, of: Range) -> Cell:
        if math.isinf(value):
            return "no limit"
        change = f"{value / of.value - 1:+z.1%}".replace("-", "−") if of.value else ""
        return Noted(price(value), change)

    rows = [[r.setting, end(r.low, r), shown(r.value), end(r.high, r)] for r in result.ranges]
    text = "The base plan stays best between these values, if all else stays the same."
    return [text, Table(["Price", "Lowest", "Now", "Highest"], rows)] if rows else []
