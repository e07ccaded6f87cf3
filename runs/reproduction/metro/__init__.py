"""The thesis's metro line."""

from ....models.reproduction import Ledger
from ....solvers.progress import Progress
from .curves import SWEEPS, curves
from .plans import plan_figure
from .printed import DIRECTIONS, printed_rows
from .service import actual_service, best_services
from .tables import (
    UNKNOWN_INPUTS,
    delay_figures,
    enumeration_figures,
    section_delays,
    unknown_figures,
)

_NOT_ABOUT_A_PLAN = (*UNKNOWN_INPUTS, "4.24", "4.32")


def ledger(progress: Progress) -> Ledger:
    rows = [row for row in printed_rows() if not row.is_input]
    changes = [*(each for sweep in SWEEPS for each in sweep.points), *(row.changes for row in rows)]
    optima = {way: best_services(way, changes, progress) for way in DIRECTIONS}
    actual = {way: actual_service(way) for way in DIRECTIONS}
    progress("Metro, delays and enumeration", 0, 1)
    minutes = section_delays()
    figures = [
        *unknown_figures(rows),
        *delay_figures([row for row in rows if row.table == "4.24"], minutes),
        *enumeration_figures([row for row in rows if row.table == "4.32"]),
    ]
    for row in rows:
        if row.table not in _NOT_ABOUT_A_PLAN:
            way = row.direction
            figures.append(
                plan_figure(row, actual[way] if row.is_actual else optima[way][row.changes])
            )
    return Ledger(sorted(figures, key=lambda each: each.table), list(curves(rows, optima, minutes)))
