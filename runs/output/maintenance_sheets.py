"""The sheets of the results workbooks of maintenance, and of its what-if runs."""

from pathlib import Path

import pandas as pd

from ...data.maintenance.types import PAYERS
from ...models.maintenance.result import MaintenanceResult
from ...models.whatif import MaintenanceWhatIf, runs_frame
from .maintenance_words import answer, sequence_words
from .run_sheet import run_sheet
from .sheet import ResultSheet, Style
from .workbook import MOST_ROWS, write_workbook


def write_maintenance_workbook(path: Path, result: MaintenanceResult) -> None:
    frames = {
        "answer": pd.DataFrame({"answer": answer(result)}),
        "work_list": result.assets,
        "spending": result.spending,
        "policy": _policy_map(result),
        "conditions": _with_year(result.conditions),
        "works": _with_year(result.works),
        "delay_costs": result.delay_costs,
        "fitted_wear": result.fitted_wear,
        "visits": result.visits,
    }
    if drawn := result.scenarios:
        step_years = result.run.settings["step_years"]
        sequences = [sequence_words(each, step_years) for each in drawn.variants["measures"]]
        frames |= {
            "scenario_sequences": drawn.variants.assign(measures=sequences),
            "unlisted_sequences": drawn.unlisted,
            "scenario_measures": drawn.measures,
            "scenario_budget": drawn.budget,
            "scenario_costs": drawn.costs.head(MOST_ROWS - 1),
        }
    unit = result.run.settings["currency"] or "money"
    number = "#,##0" if abs(result.expected_cost) >= 1e4 else "#,##0.00"
    spent = Style(unit, number, "Expected, and not discounted.")
    styles = {
        "work_list": {
            "first_year_spending": spent,
            "expected_cost": Style(unit, number, "The present value over all years and payers."),
        },
        "spending": dict.fromkeys(PAYERS, spent)
        | {
            "budget": Style(unit, number),
            "budget_value": Style("per unit", "0.000", "The present cost saved by one more unit."),
        },
        "conditions": dict.fromkeys(map(str, result.conditions), Style("share", "0.0%")),
        "works": dict.fromkeys(map(str, result.works), Style("size", "#,##0.00")),
    }
    if drawn:
        money, chance = Style(unit, number), {"probability": Style(number_format="0.00%")}
        costs = dict.fromkeys(("mean_cost", "low", "median", "high"), money)
        styles |= {
            "scenario_sequences": costs | chance,
            "unlisted_sequences": chance,
            "scenario_measures": chance,
            "scenario_budget": {str(name): money for name in drawn.budget if name != "year"},
            "scenario_costs": dict.fromkeys(map(str, drawn.costs), money),
        }
    sheets = [
        ResultSheet(name, frame, styles.get(name, {}))
        for name, frame in frames.items()
        if frame is not None and len(frame)
    ]
    solve = {name: getattr(result, name) for name in ("method", "status", "gap", "expected_cost")}
    write_workbook(
        path, [*sheets, run_sheet(result.run, solve, command="maintain")], result.run.files
    )


def _with_year(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.reset_index(names="after years" if "year" in frame else "year")


def _policy_map(result: MaintenanceResult) -> pd.DataFrame:
    """A row for each state, and a column for each year."""
    years = result.policy.drop(columns="expected_cost").groupby("year")
    states = years.get_group(0).drop(columns=["year", "measure"]).reset_index(drop=True)
    measures = {f"year {year}": rows["measure"].to_numpy() for year, rows in years}
    return pd.concat([states, pd.DataFrame(measures)], axis=1)


def write_maintenance_whatif_workbook(path: Path, result: MaintenanceWhatIf) -> None:
    money = Style(result.run.settings["currency"] or "money", "#,##0")
    sums = ("total_cost", "objective", "base_plan_cost", "regret", *(f"{p}_cost" for p in PAYERS))
    styles = dict.fromkeys(sums, money) | {"gap": Style(number_format="0.00%")}
    sheets = []
    for name, runs in {
        "runs": result.runs,
        "sensitivity": result.sensitivity,
        "base": [result.base],
    }.items():
        works = pd.DataFrame(
            [{f"work on {r['asset']}": r["first_measure"] for r in run.plan} for run in runs]
        )
        figures = runs_frame(runs).dropna(axis=1, how="all")
        frame = pd.concat([figures, works], axis=1) if works.shape[1] < 16_000 else figures
        sheets += [ResultSheet(name, frame, styles)] if runs else []
    solve = {"status": result.base.status, "gap": result.base.gap, "runs": len(result.runs)}
    write_workbook(
        path, [*sheets, run_sheet(result.run, solve, command="whatif")], result.run.files
    )
