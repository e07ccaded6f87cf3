"""Gate counts, from which an import estimates trips."""

from ..schema import Column, Kind, Schema, Sheet
from .common import MOST_PASSENGERS, PERIOD


def _count(name: str, meaning: str) -> Column:
    return Column(
        name, Kind.NUMBER, meaning, "passengers", True, at_least=0, at_most=MOST_PASSENGERS
    )


COUNTS = Sheet(
    "counts",
    "The passengers who start and end their trips at each station.",
    (
        Column("station", Kind.NAME, "Its name, or an alias.", required=True),
        _count("entries", "Trips that start there in the whole period."),
        _count("exits", "Trips that end there in the whole period."),
        PERIOD,
    ),
    required=True,
    key=("station", "period"),
)

COUNTS_FILE = Schema("counts", (COUNTS,), ())
