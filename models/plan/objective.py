"""The costs in the MILP, other than waiting. Symbols are listed in `frame`."""

import math
from collections import defaultdict

import numpy as np
import pyomo.core as pyo

from ...data.preprocessing.routing import Pool
from .cost import counted_costs, riding_minutes, section_minutes, trip_costs
from .frame import Frame, linear

_COMFORTABLE_COEFFICIENTS = (1e-1, 1e8)


def operating_cost(frame: Frame) -> None:
    """Trips, and the fixed cost of each pattern p that runs, r[p] (`runs`).

    Σ trip cost[s] × T/60 × f[s] + Σ fixed_cost[p] × r[p]        f[s] ≤ most(s) × r[p]
    """
    model, terms = frame.model, frame.cost_terms["operating"]
    per_frequency = trip_costs(frame.line) * frame.tables.period.minutes / 60
    terms += zip(per_frequency.tolist(), frame.trains, strict=True)
    fixed = {each.name: each.fixed_cost for each in frame.line.patterns if each.fixed_cost}
    model.runs = pyo.Var(list(fixed), within=pyo.Binary)
    terms += [(cost, model.runs[name]) for name, cost in fixed.items()]
    model.runs_if_any_train = pyo.Constraint(pyo.Any)
    for (name, start), trains in model.trains_per_hour.items():
        if name in fixed:
            model.runs_if_any_train[name, start] = trains <= trains.ub * model.runs[name]


def section_costs(frame: Frame) -> None:
    """Riding, which is constant; and crowding and delay, from tables summed over each zone S.

    value_of_time × Σₖ (Σ over the sections of S of passenger-minutes at k trains) · z[S, k]
    """
    tables, value_of_time = frame.tables, frame.settings.value_of_time
    frame.cost_constants["riding"] = riding_minutes(tables) * value_of_time
    zones: dict[Pool, list[int]] = defaultdict(list)
    for section, pool in enumerate(tables.pools):
        zones[frame.pools.merged(pool)].append(section)
    planned = np.arange(tables.delays.incident.shape[1], dtype=float)[None, :]
    for kind, minutes in section_minutes(tables, planned, tables.delays).items():
        for pool, sections in zones.items():
            table = minutes[np.ix_(sections, frame.pools.levels(pool))].sum(axis=0)
            frame.charge(kind, pool, table * value_of_time)


def least_cost(frame: Frame) -> None:
    """The objective: the costs that the viewpoint counts, less their constant parts.

        money = objective / objective_scale + objective_constant

    `cost[kind]` is each kind in money, constants included; `waiting` takes in `transfer`. The
    scale is 1 unless the unit of money would put costs below or beyond the solver's tolerances.
    """
    model = frame.model
    kinds = [kind for kind in counted_costs(frame.settings) if kind != "transfer"]
    model.cost = pyo.Expression(pyo.Any)
    for kind in dict.fromkeys([*frame.cost_constants, *frame.cost_terms]):
        model.cost[kind] = linear(frame.cost_terms[kind]) + frame.cost_constants[kind]
    terms = [term for kind in kinds for term in frame.cost_terms[kind]]
    scale = _scale([coefficient for coefficient, _ in terms if coefficient > 0])
    model.objective_scale = pyo.Param(initialize=scale)
    model.objective_constant = pyo.Param(initialize=sum(frame.cost_constants[k] for k in kinds))
    model.objective = pyo.Objective(expr=linear((cost * scale, each) for cost, each in terms))


def _scale(coefficients: list[float]) -> float:
    if not coefficients:
        return 1.0
    typical = float(np.percentile(coefficients, 75))
    low, high = _COMFORTABLE_COEFFICIENTS
    return 1.0 if low <= typical <= high else 10.0 ** round(4 - math.log10(typical))
