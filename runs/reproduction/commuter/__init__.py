"""The thesis's commuter case: Taiwan Railway between Qidu and Shulin."""

from ....models.reproduction import Ledger
from ....solvers.progress import Progress
from ..thesis import printed_rows
from .curves import SENSITIVITIES, sensitivity_curve, trade_off_curves
from .figures import INPUT_TABLES, frequency, measured, out_of_reach
from .study import Study


def ledger(progress: Progress) -> Ledger:
    study, steps = Study(), 2 + len(SENSITIVITIES)
    progress("Commuter plans", 0, steps)
    figures = [frequency(study, row) for row in printed_rows("commuter-plans")]
    progress("Commuter costs", 1, steps)
    rows = [row for row in printed_rows("commuter-figures") if row["table"] not in INPUT_TABLES]
    figures += [measured(study, row) for row in rows]
    figures.sort(key=lambda figure: int(figure.table.rpartition(".")[2]))
    curves = trade_off_curves(study)
    for done, varied in enumerate(SENSITIVITIES, 2):
        progress("Commuter sensitivity", done, steps)
        curves.append(sensitivity_curve(study, varied))
    return Ledger([*figures, *out_of_reach()], curves)
