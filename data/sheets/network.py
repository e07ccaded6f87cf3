"""The sheets of a network workbook."""

from dataclasses import replace

from ..schema import Column, Kind, Schema, Sheet
from .common import COORDINATES, CURRENCY, FORMAT, MOST_MINUTES, SEED, money
from .line import LINE


def _node(name: str, meaning: str, *, required: bool = False, defines: bool = False) -> Column:
    return Column(name, Kind.NAME, meaning, required=required, names="node", defines=defines)


def _reliability(meaning: str) -> Column:
    return Column("reliability", Kind.NUMBER, meaning, at_least=0, at_most=1)


def _minutes(name: str, meaning: str) -> Column:
    return Column(name, Kind.MINUTES, meaning, "min", at_least=0, at_most=MOST_MINUTES)


def _time(name: str, meaning: str, default: str) -> Column:
    return Column(name, Kind.PERIOD, meaning, default=default)


def _also(column: Column, *headers: str) -> Column:
    return replace(column, also=headers)


_RATE = Column(
    "failure_rate",
    Kind.NUMBER,
    "In place of reliability, which is then exp(−rate × hours).",
    "per hour",
    at_least=0,
)
_STOPS = Column("stops", Kind.NAMES, "Every node on the line, in order.", names="node")
_LINKS = Column("links", Kind.NAMES, "Or its links, in order.")

LINKS = Sheet(
    "links",
    "Two-way links that work or fail independently. Parallel links and loops are allowed.",
    (
        _node("from", "One end.", required=True, defines=True),
        _node("to", "The other end.", required=True, defines=True),
        _reliability("The chance that it works. Needed unless failure_rate or run_times gives it."),
        _minutes("minutes", "The running time. Blank takes it from run_times, or from km."),
        Column("link", Kind.NAME, "Its name. Blank means its ends, as in A - B."),
        Column("group", Kind.NAME, "A name for several links, to remove them together."),
        _RATE,
        Column("km", Kind.NUMBER, "The length, to estimate minutes.", "km", at_least=0),
        Column("stops", Kind.WHOLE, "The stops on it, likewise.", default=0, at_least=0),
    ),
    required=True,
)

NODES = Sheet(
    "nodes",
    "Nodes that may fail, and where nodes are drawn. A failed node cuts its links.",
    (
        _node("node", "An end of some link.", required=True),
        _reliability("The chance that it works. Blank means 1."),
        _RATE,
        Column("x", Kind.NUMBER, "Its place on the map, from left to right."),
        Column("y", Kind.NUMBER, "From bottom to top."),
        *(replace(each, required=False) for each in COORDINATES.columns[1:]),
    ),
    key=("node",),
)

LINES = Sheet(
    "lines",
    "Services with a fixed route. A line takes one row, or a row for each stop or link.",
    (
        _also(
            Column("line", Kind.NAME, "Its name.", required=True, names="line", defines=True),
            "name",
        ),
        _also(_STOPS, "stop", "nodes", "node", "stations", "station"),
        _also(_LINKS, "link"),
        _minutes("slack_minutes", "Replaces the setting for this line."),
        _also(
            Column("order", Kind.NUMBER, "Sorts a line's rows. Blank keeps them as they stand."),
            "sequence",
            "stop_sequence",
            "position",
        ),
    ),
)

DEPOTS = Sheet(
    "depots",
    "Depots, and the termini that they serve. Rows for one depot add up.",
    (
        _node("depot", "The node where it is.", required=True),
        _also(
            Column("termini", Kind.NAMES, "The nodes to reach.", required=True, names="node"),
            "terminus",
        ),
    ),
)

UPGRADES = Sheet(
    "upgrades",
    "Projects to choose from. Each row improves a link, adds one or reroutes a line, and the rows "
    "of one project go together.",
    (
        _also(
            Column("upgrade", Kind.NAME, "The project's name.", required=True), "project", "name"
        ),
        replace(money("cost", "Costs on a project's rows add up.", "money"), default=None),
        Column("link", Kind.NAME, "A link to improve. A new name, with from and to, adds one."),
        _node("from", "With to and no name: the link to improve or, if there is none, to add."),
        _node("to", "The other end."),
        _also(_reliability("The link's reliability afterwards."), "new_reliability"),
        _also(_minutes("minutes", "Its running time afterwards."), "new_minutes"),
        Column("line", Kind.NAME, "A line to reroute.", names="line"),
        replace(_STOPS, meaning="Its new route, as nodes."),
        replace(_LINKS, meaning="Or as links."),
    ),
)

RUN_TIMES = Sheet(
    "run_times",
    "Observed runs. A link's reliability is the share of its peak runs that are not late by "
    "off-peak standards.",
    (
        Column("link", Kind.NAME, "The link's name."),
        _node("from", "Or one of its ends."),
        _node("to", "And the other."),
        replace(
            _minutes("minutes", "How long the run took."), required=True, also=("observed_minutes",)
        ),
        Column("time", Kind.PERIOD, "When it began, such as 15:20.", also=("time_of_day",)),
        Column(
            "peak",
            Kind.CHOICE,
            "Or whether it was in the peak.",
            choices=("yes", "no"),
            also=("is_peak", "peak_flag"),
        ),
    ),
)

NETWORK = Schema(
    "network",
    (LINKS, NODES, LINES, DEPOTS, UPGRADES, RUN_TIMES),
    (
        FORMAT,
        CURRENCY,
        Column("between", Kind.NAMES, "The nodes to connect, if the command asks nothing else."),
        _minutes("within", "The time allowed between those nodes, if they are two."),
        Column("hours", Kind.NUMBER, "How long failure rates act.", "h", at_least=0),
        replace(_minutes("slack_minutes", "How much longer a diverted line may take."), default=0),
        _time("off_peak_before", "Runs before this are off-peak.", "07:00"),
        _time("off_peak_after", "So are runs after this.", "20:00"),
        _time("peak_start", "Runs from this time on are in the peak.", "15:00"),
        _time("peak_end", "Runs from this time on are not.", "17:00"),
        Column(
            "late_deviations",
            Kind.NUMBER,
            "A run is late from the off-peak mean plus this many standard deviations.",
            default=3,
            at_least=0,
        ),
        SEED,
    ),
)


def _at_stations(sheet: Sheet) -> Sheet:
    columns = (replace(c, names="station") if c.names == "node" else c for c in sheet.columns)
    return replace(sheet, columns=tuple(columns))


# What a network reads from a line workbook, beside the line itself.
NETWORK_ON_LINE = replace(
    NETWORK,
    sheets=(
        *(sheet for sheet in LINE.sheets if sheet.name == "sections"),
        *map(_at_stations, (NODES, LINES, DEPOTS, UPGRADES, RUN_TIMES)),
    ),
)
