"""The depots and termini of Młynarski and others."""

from ...models.reproduction import Ledger
from ...solvers.progress import Progress
from .printed_tables import out_of_reach

_NO_DRAWING = (
    "The network is only in a drawing that we lack. "
    "The bundled case network sets up the same study on a made-up one."
)


def ledger(progress: Progress) -> Ledger:
    return Ledger(out_of_reach("depots", _NO_DRAWING))
