"""A crossing's results in words, for the terminal and the report."""

import math

import pandas as pd

from ...data.crossing.types import HOURS_PER_YEAR
from ...models.crossing.result import CrossingResult, of_design
from ...models.record import records

_HEADS = {
    "hazard_probability": "Probability",
    "hazard_per_year": "Times a year",
    "mean_hours_to_hazard": "Hours to the first",
    "risk_ratio": "Risk ratio",
    "rate": "Rate an hour",
    "per_year_elasticity": "Elasticity of times a year",
    "low": "95% low",
    "high": "95% high",
    "collisions_per_year": "Collisions a year",
    "delay_hours_per_year": "Hours of delay a year",
    "delay_cost_per_year": "Delay cost a year",
    "delay_cost_saved_per_year": "Saved a year",
}
_WORDS = ("design", "state", "from", "to", "parameter", "crossing", "in_place")


def figure(value: float) -> str:
    if math.isinf(value):
        return "infinite"
    return f"{value:z,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:z.4g}"


def answer(result: CrossingResult) -> list[str]:
    if result.hazard is None:
        return [
            "These are the long-run probabilities of the chain's states.",
            "It has no state called collision. For a risk, name a state in the setting hazard.",
        ]
    lead = records(of_design(result.designs, result.design))[0]
    sentences = [
        f"{f'With the design {result.design}, the' if result.design else 'The'} long-run "
        f"probability of {result.hazard} is {result.hazard_probability:.6g}."
    ]
    if result.hazard_per_year:
        sentences.append(f"It happens {figure(result.hazard_per_year)} times a year.")
    if (hours := lead["mean_hours_to_hazard"]) is not None:
        years = f" ({figure(hours / HOURS_PER_YEAR)} years)" if hours >= HOURS_PER_YEAR else ""
        when = f"the first comes after {figure(hours)} hours{years} on average"
    else:
        when = f"the chance that it ever happens is {lead['chance_of_ever']:.6g}"
    sentences.append(f"Starting from {lead['start']}, {when}.")
    others = [each for each in records(result.designs) if each["design"] != result.design]
    if rated := [each for each in others if each["risk_ratio"] is not None]:
        best = min(rated, key=lambda each: each["risk_ratio"])
        which = "The design" if len(rated) == 1 else "The safest of the other designs,"
        name = best["design"] + ("" if len(rated) == 1 else ",")
        sentences.append(f"{which} {name} has {figure(best['risk_ratio'])} times that risk.")
    return sentences


def comparison(result: CrossingResult) -> pd.DataFrame:
    """Empty if there is nothing to compare."""
    if len(result.designs) < 2 or result.hazard is None:
        return pd.DataFrame()
    return result.designs.drop(columns=["start", "chance_of_ever", "per_year_ratio"])


def strongest(result: CrossingResult, design: str | None) -> pd.DataFrame:
    """A design's rates that have an elasticity, the largest in size first."""
    rates = of_design(result.rates, design).dropna(subset="elasticity")
    rates = rates.round({"elasticity": 4, "per_year_elasticity": 4})
    return rates.sort_values("elasticity", key=abs, ascending=False, kind="stable")


def worded(
    frame: pd.DataFrame, currency: str | None = None
) -> tuple[list[str], list[list[str]], int]:
    """Headers, cells, and how many of the first columns are words. Blank columns are left out."""
    frame = frame.dropna(axis="columns", how="all")
    names = [str(name) for name in frame.columns]
    head = [
        _HEADS.get(name, name.replace("_", " ").capitalize())
        + (f" ({currency})" if currency and "cost" in name else "")
        for name in names
    ]
    columns = [[_cell(value) for value in frame[name].tolist()] for name in names]
    return head, [list(row) for row in zip(*columns, strict=True)], len({*names} & {*_WORDS})


def _cell(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return figure(value) if isinstance(value, int | float) else str(value)
