"""The cap on delay in the MILP. Symbols are listed in `frame`."""

import numpy as np
import pyomo.core as pyo

from .cost import trip_delay_minutes
from .frame import Frame, Term, linear

# The row is scaled up so that the solver's absolute tolerance is a tiny share of the cap.
_ROW_SCALE = 1e3


def mean_delay(frame: Frame, ceiling: float = np.inf) -> list[Term]:
    """Minutes per trip: Σ over zones S and levels k of delay[S, k] · z[S, k]."""
    minutes = trip_delay_minutes(frame.tables, frame.tables.delays)
    return [
        term
        for pool, table in frame.by_zone(minutes).items()
        if pool
        for term in frame.table(pool, np.minimum(table, ceiling))
    ]


def delay_cap(frame: Frame) -> None:
    """Passengers' mean delay stays within the cap.

    Σ delay[S, k] · z[S, k] ≤ max_delay
    """
    if any(limit.scope == "delay" for limit in frame.limits):
        cap = frame.settings.max_delay or 0.0
        # A level that breaks the cap alone is ruled out just as well by a modest coefficient.
        terms = [(minutes / cap * _ROW_SCALE, z) for minutes, z in mean_delay(frame, 2 * cap)]
        if any(coefficient for coefficient, _ in terms):
            frame.model.delay_cap = pyo.Constraint(expr=linear(terms) <= _ROW_SCALE)
