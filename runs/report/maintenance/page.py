"""The page of a maintenance policy or programme."""

from string import ascii_uppercase

import numpy as np

from ....models.maintenance.costs import spending
from ....models.maintenance.result import MaintenanceResult, parts_of
from ...output.maintenance_words import IDLE, PAYER_LABELS, answer, likely_sequences, work_list
from ...output.phrases import amount
from ..page import Bar, Block, Cell, Page, Section, Shade, Table
from .charts import budget_bands, condition_fan, cost_spread, measure_chances, spending_chart

_MOST_ASSETS, _MOST_SEQUENCES, _MOST_MAPS, _STEPS_IN_A_MAP = 40, 8, 2, 50


def maintenance_page(result: MaintenanceResult) -> Page:
    more = f"The {_MOST_ASSETS} largest of {len(result.assets):,}." * (
        len(result.assets) > _MOST_ASSETS
    )
    budgeted = " with no budget" if result.method == "programme" else ""
    sections = [
        Section("This year's work", [Table(*work_list(result, _MOST_ASSETS), more, labels=3)]),
        Section(f"The best policy{budgeted}", _policy_maps(result)),
        Section("Condition over time", [condition_fan(result)]),
        Section("The operator's spending", [spending_chart(result), *budget_bands(result)]),
        Section("Who pays", [_payers(result), *cost_spread(result)]),
        Section("The most likely sequences", _sequences(result)),
    ]
    return Page(f"Maintenance for {result.run.input}", answer(result), sections, result.run)


def _payers(result: MaintenanceResult) -> Table:
    largest = max(map(abs, result.costs.values())) or 1
    rows: list[list[Cell]] = [
        [PAYER_LABELS[payer], Bar(amount(cost, largest), abs(cost) / largest)]
        for payer, cost in result.costs.items()
    ]
    return Table(["Payer", "Expected present cost"], rows)


def _sequences(result: MaintenanceResult) -> list[Block]:
    if result.scenarios is None:
        return []
    rare = result.scenarios.variants["probability"].to_numpy().max(initial=0) < 0.02
    caption = "No sequence is common, so the chance of each measure says more." * bool(rare)
    return [
        measure_chances(result),
        Table(*likely_sequences(result, _MOST_SEQUENCES), caption, labels=2),
    ]


def _policy_maps(result: MaintenanceResult) -> list[Block]:
    """For the classes that hold most size today."""
    problem, policies, _ = parts_of(result)
    size, held = len(problem.conditions), dict[tuple[int, int], float]()
    for asset in problem.assets:
        key = asset.family, asset.state // size
        held[key] = held.get(key, 0) + asset.size
    prices = spending(problem, problem.families[0]).sum(axis=0).mean(axis=0)
    works = [m for m in np.argsort(prices, kind="stable") if problem.measures[m].casefold() != IDLE]
    codes = ascii_uppercase if len(works) <= len(ascii_uppercase) else range(1, len(works) + 1)
    cells = {int(m): Shade(str(codes[n]), 0.9 * (n + 1) / len(works)) for n, m in enumerate(works)}
    key = "; ".join(f"{cell.text} = {problem.measures[m]}" for m, cell in cells.items())
    blocks: list[Block] = [
        f"Find the year and the condition that an asset is in. {key}. A blank means no work, and "
        "× that an allowed end is no longer sure. The workbook has every class."
    ]
    cells[-1] = Shade("×", 0)
    for family, group in sorted(held, key=held.__getitem__, reverse=True)[:_MOST_MAPS]:
        structure, traffic = divmod(group, len(problem.traffics))
        names = {
            "": problem.families[family].name,
            "structure": problem.structures[structure],
            "traffic": problem.traffics[traffic],
        }
        title = ", ".join(f"{kind} {name}".strip() for kind, name in names.items() if name)
        measures = policies[family].measures[:, group * size : (group + 1) * size]
        for start in range(0, problem.steps, _STEPS_IN_A_MAP):
            steps = range(start, min(start + _STEPS_IN_A_MAP, problem.steps))
            rows = [
                [name, *(cells.get(int(measures[step, n]), Shade("", 0)) for step in steps)]
                for n, name in enumerate(problem.conditions)
            ]
            years = [str(step * problem.step_years) for step in steps]
            style = "dense" if len(steps) <= 20 else "dense map fine"
            blocks.append(Table(["Condition \\ year", *years], rows, title, style=style))
    return blocks
