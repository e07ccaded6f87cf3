"""Delay as a user cost of an asset's condition.

It is priced on the line, and comes as the table DELAY_COSTS of the maintenance book. Its columns
are asset, condition and cost_per_year, which is for the whole asset.
"""

from dataclasses import replace

import numpy as np

from ..book import Book
from .types import PAYERS, Cost, Family, Maintenance

DELAY_COSTS = "delay_costs"


def with_delay_costs(problem: Maintenance, book: Book) -> Maintenance:
    """An asset with costs of its own becomes a family of its own."""
    if DELAY_COSTS not in book.tables:
        return problem
    priced = dict(list(book.tables[DELAY_COSTS].frame.groupby("asset")))
    conditions = np.resize(problem.conditions, problem.states)
    families, assets = list(problem.families), list(problem.assets)
    for number, asset in enumerate(problem.assets):
        if asset.name not in priced:
            continue
        family, costs = problem.families[asset.family], []
        for row in priced[asset.name].to_dict("records"):
            applies = np.repeat((conditions == row["condition"])[:, None], len(problem.measures), 1)
            if unit := row["cost_per_year"] / asset.size:
                costs.append(Cost(PAYERS.index("user"), applies, unit, unit, unit, yearly=True))
        assets[number] = replace(asset, family=len(families))
        families.append(Family(asset.name, family.chain, (*family.costs, *costs)))
    used = sorted({asset.family for asset in assets})
    return replace(
        problem,
        families=tuple(families[number] for number in used),
        assets=tuple(replace(asset, family=used.index(asset.family)) for asset in assets),
    )
