"""The sheet of a level crossing."""

from ..schema import Column, Kind, Schema, Sheet
from .common import CURRENCY, FORMAT, SEED

LEAST_RATE, MOST_RATE = 1e-100, 1e12

RATE = Column(
    "rate",
    Kind.NUMBER,
    "How often this move happens while in the first state. 0 means never.",
    "per hour",
    required=True,
    at_least=0,
    at_most=MOST_RATE,
)

CROSSING_RATES = Sheet(
    "crossing_rates",
    "The moves between the states of a level crossing, or of any continuous-time Markov chain.",
    (
        Column("from", Kind.NAME, "The state left.", required=True, names="crossing state"),
        Column("to", Kind.NAME, "The state entered.", required=True, names="crossing state"),
        RATE,
        Column(
            "design",
            Kind.NAME,
            "The alternative that has this move. Blank means all that have no such row of "
            "their own.",
            names="design",
        ),
        Column("parameter", Kind.NAME, "A name for the rate, for --rate.", names="parameter"),
    ),
    required=True,
    key=("from", "to", "design"),
)

CROSSING_SETTINGS = (
    Column("start", Kind.NAME, "A crossing's state at first. Blank means the first one named."),
    Column("hazard", Kind.NAME, "The state whose risk is wanted. Blank means collision."),
)

CROSSING = Schema("crossing", (CROSSING_RATES,), (FORMAT, CURRENCY, *CROSSING_SETTINGS, SEED))
