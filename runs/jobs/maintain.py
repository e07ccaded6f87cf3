"""Life-cycle maintenance: a policy, a budgeted programme, and scenarios."""

import os
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from ...data.errors import InputError, Problem
from ...data.maintenance.build import build_maintenance, read_maintenance
from ...data.maintenance.types import Maintenance
from ...data.network.finding import unknown
from ...data.reading import Source, name_key
from ...models.maintenance.outlook import Outlook, policy_outlook, programme_outlook
from ...models.maintenance.result import MaintenanceResult
from ...models.maintenance.sequences import obstacle, sequence_outlook
from ...solvers.errors import InfeasibleError
from ...solvers.maintenance.feasibility import refuse_doomed_assets
from ...solvers.maintenance.forward import cheapest_sequence
from ...solvers.maintenance.policy import best_policy
from ...solvers.progress import Progress, no_progress
from .loading import Overrides, check_time_limit, record

Inspections = str | os.PathLike[str] | pd.DataFrame | None
PROGRAMME_SECONDS = 120


def maintain(
    source: Source,
    *,
    settings: Overrides = None,
    inspections: Inspections = None,
    scenarios: int | bool = False,
    method: Literal["backward", "forward"] = "backward",
    follow: Sequence[str] | None = None,
    time_limit: float | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> MaintenanceResult:
    """The measures that cost least: a policy or, if the input has a budget, a programme.

    `scenarios` is how many to draw, or True for the setting's number; `jobs` processes (None: as
    many as pay off) or the Dask cluster at `scheduler` share them. `inspections` replaces that
    sheet. `follow` names a measure for each step, to be costed in place of the best.
    The search for a programme stops after `time_limit` seconds, by default 120.
    """
    started, progress = time.perf_counter(), progress or no_progress
    check_time_limit(time_limit)
    if method not in ("backward", "forward"):
        raise InputError(f"There is no method '{method}'. Choose backward or forward.")
    progress("Reading", 0, 1)
    counted = {} if isinstance(scenarios, bool) else {"scenarios": scenarios}
    book = read_maintenance(source, {**(settings or {}), **counted}, inspections)
    problem = build_maintenance(book)
    policies = [best_policy(problem, family) for family in problem.families]
    refuse_doomed_assets(problem, policies)
    programme, drawn, notes = None, None, list(problem.notes)
    warnings = list(problem.warnings)
    name = "given" if follow is not None else method
    if name != "backward":
        outlook = _sequences(problem, follow)
        notes += ["The budget is not applied to a fixed sequence."] * (problem.budget is not None)
    elif problem.budget is None:
        outlook = policy_outlook(problem, policies)
    else:
        from ...solvers.maintenance.programme import solve_programme

        seconds = PROGRAMME_SECONDS if time_limit is None else time_limit
        name, programme = "programme", solve_programme(problem, seconds=seconds, progress=progress)
        outlook = programme_outlook(problem, programme)
        if programme.status == "time_limit":
            warnings.append(Problem("Time ran out, so the budget values are only rough."))
    if scenarios is not False:
        from ..sweeps.maintenance_scenarios import run_scenarios

        how = {
            "count": book.settings["scenarios"],
            **{n: book.settings[n] for n in ("sampling", "seed")},
        }
        drawn = run_scenarios(
            problem, policies, **how, jobs=jobs, scheduler=scheduler, progress=progress
        )
        notes += drawn.notes
    seed = book.settings["seed"] if drawn else None
    run = replace(record(book, started, warnings), notes=tuple(notes), seed=seed)
    return MaintenanceResult(
        problem, policies, outlook, run, method=name, programme=programme, scenarios=drawn
    )


def maintenance_model(
    source: Source, *, settings: Overrides = None, inspections: Inspections = None
) -> Any:
    """The budgeted programme as a Pyomo ConcreteModel."""
    from ...models.maintenance.programme import programme_model

    problem = build_maintenance(read_maintenance(source, settings, inspections))
    refuse_doomed_assets(problem, [best_policy(problem, family) for family in problem.families])
    return programme_model(problem)


def _sequences(problem: Maintenance, follow: Sequence[str] | None) -> Outlook:
    starts = {(asset.family, asset.state): asset for asset in problem.assets}
    if follow is None:
        best = {start: cheapest_sequence(problem, asset) or () for start, asset in starts.items()}
        return sequence_outlook(problem, [best[a.family, a.state] for a in problem.assets])
    numbers = {name_key(name): number for number, name in enumerate(problem.measures)}
    if strangers := [name for name in follow if name_key(name) not in numbers]:
        raise InputError(unknown(strangers[0], "measure", problem.measures))
    if len(follow) != problem.steps:
        raise InputError(
            f"{len(follow)} measures are given. Give one for each of {problem.steps} steps."
        )
    given = [numbers[name_key(name)] for name in follow]
    if reasons := [why for asset in starts.values() if (why := obstacle(problem, asset, given))]:
        raise InfeasibleError(reasons[:5])
    return sequence_outlook(problem, [given] * len(problem.assets))
