"""The thesis's metro line."""

from ....models.reproduction import Ledger
from ....solvers.progress import Progress
from .curves import SWEEPS, curves
from .figures import figures
from .printed import DIRECTIONS, metro_rows
from .service import best_services
from .tables import section_delays


def ledger(progress: Progress) -> Ledger:
    rows = metro_rows()
    changes = [*(each for sweep in SWEEPS for each in sweep.points), *(row.changes for row in rows)]
    optima = {way: best_services(way, changes, progress) for way in DIRECTIONS}
    progress("Metro, delays and enumeration", 0, 1)
    minutes = section_delays()
    return Ledger(figures(rows, optima, minutes), list(curves(rows, optima, minutes)))
