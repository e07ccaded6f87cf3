"""A LinTim data set, with every reference between its files checked."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass

from ...sheets.common import MOST_MINUTES, MOST_MONEY, MOST_PASSENGERS, MOST_TRAINS_PER_HOUR
from .giv import Field, Folder, Row

_STOP, _EDGE, _LINE = Field("stop id"), Field("edge id"), Field("line id")
_ENDS = Field("left stop"), Field("right stop")


@dataclass(frozen=True)
class Edge:
    left: int
    right: int
    length: float
    time: float
    fewest: int
    most: int


@dataclass(frozen=True)
class PoolLine:
    stops: tuple[int, ...]
    edges: tuple[int, ...]
    cost: float


@dataclass(frozen=True)
class Instance:
    edges: dict[int, Edge]
    lines: dict[int, PoolLine]
    trips: list[tuple[int, int, float]]


def read_instance(folder: Folder) -> Instance:
    stop_rows = folder.rows("Stop.giv", _STOP, more=True)
    sizes = Field("length", False, 1e6), Field("least time", False, MOST_MINUTES)
    edge_rows = folder.rows("Edge.giv", _EDGE, *_ENDS, *sizes, Field("most time", False))
    bounds = Field("lower frequency", most=MOST_TRAINS_PER_HOUR), Field("upper frequency")
    load_rows = folder.rows("Load.giv", _EDGE, Field("load", False), *bounds)
    pool_rows = folder.rows("Pool.giv", _LINE, Field("edge order"), _EDGE)
    cost = Field("cost", False, MOST_MONEY)
    cost_rows = folder.rows("Pool-Cost.giv", _LINE, Field("length", False), cost)
    customers = Field("customers", False, MOST_PASSENGERS)
    trip_rows = folder.rows("OD.giv", *_ENDS, customers) if folder.has("OD.giv") else []
    folder.stop_on_problems()

    stops, links = _by_id(folder, stop_rows, "stop"), _by_id(folder, edge_rows, "edge")
    loads, costs = _by_id(folder, load_rows, "edge"), _by_id(folder, cost_rows, "line")
    pool: dict[int, list[Row]] = defaultdict(list)
    for row in pool_rows:
        pool[int(row.values[0])].append(row)
    for rows, columns, kind, known, file in (
        (edge_rows, (1, 2), "stop", stops, "Stop.giv"),
        (trip_rows, (0, 1), "stop", stops, "Stop.giv"),
        (edge_rows, (0,), "edge", loads, "Load.giv"),
        (load_rows, (0,), "edge", links, "Edge.giv"),
        (pool_rows, (2,), "edge", links, "Edge.giv"),
        ([rows[0] for rows in pool.values()], (0,), "line", costs, "Pool-Cost.giv"),
        (cost_rows, (0,), "line", pool, "Pool.giv"),
    ):
        _check_known(folder, rows, columns, kind, known, file)
    for name, row in links.items():
        if row.values[1] == row.values[2]:
            message = f"edge {name} has stop {row.values[1]:.0f} at both ends. Name two stops."
            folder.problems.append(row.problem(message))
    folder.stop_on_problems()

    edges = {name: _edge(row, loads[name]) for name, row in links.items()}
    lines = {name: _line(folder, rows, edges, costs[name]) for name, rows in pool.items()}
    _check_covered(folder, edges, {int(row.values[2]) for row in pool_rows}, loads)
    folder.stop_on_problems()
    trips = [(int(row.values[0]), int(row.values[1]), row.values[2]) for row in trip_rows]
    return Instance(edges, lines, trips)


def _by_id(folder: Folder, rows: Sequence[Row], kind: str, column: int = 0) -> dict[int, Row]:
    found: dict[int, Row] = {}
    for row in rows:
        name = int(row.values[column])
        if (first := found.setdefault(name, row)) is not row:
            message = f"{kind} {name} is already on line {first.number}. Keep one of the two."
            folder.problems.append(row.problem(message))
    return found


def _check_known(
    folder: Folder,
    rows: Sequence[Row],
    columns: tuple[int, ...],
    kind: str,
    known: Container[int],
    file: str,
) -> None:
    named = [(int(row.values[column]), row) for row in rows for column in columns]
    unknown = Counter(name for name, _ in named if name not in known)
    for name, row in named:
        if count := unknown.pop(name, 0):
            again = f" It is named {count:,} times." if count > 1 else ""
            message = f"{kind} {name} has no row in {file}. Add one, or mend the id.{again}"
            folder.problems.append(row.problem(message))


def _edge(link: Row, load: Row) -> Edge:
    _, left, right, length, time, _ = link.values
    return Edge(int(left), int(right), length, time, int(load.values[2]), int(load.values[3]))


def _line(folder: Folder, rows: list[Row], edges: dict[int, Edge], cost: Row) -> PoolLine:
    name = int(cost.values[0])
    _by_id(folder, rows, f"line {name}'s edge order", column=1)
    _by_id(folder, rows, f"line {name}'s edge", column=2)
    rows = sorted(rows, key=lambda row: row.values[1])
    path = tuple(int(row.values[2]) for row in rows)
    chain = [edges[each] for each in path]
    # An edge does not say which way a line runs over it, so both ends are tried.
    stops = max(_walk(chain[0].left, chain), _walk(chain[0].right, chain), key=len)
    if len(stops) <= len(path):
        at = len(stops) - 1
        message = (
            f"line {name} has reached stop {stops[-1]}, but edge {path[at]} joins stops "
            f"{chain[at].left} and {chain[at].right}. List its edges in running order."
        )
        folder.problems.append(rows[at].problem(message))
    return PoolLine(stops, path, cost.values[2])


def _walk(start: int, chain: Sequence[Edge]) -> tuple[int, ...]:
    """The stops along the edges, as far as they join up."""
    stops = [start]
    for edge in chain:
        if stops[-1] not in (edge.left, edge.right):
            break
        stops.append(edge.right if stops[-1] == edge.left else edge.left)
    return tuple(stops)


def _check_covered(
    folder: Folder, edges: dict[int, Edge], used: set[int], loads: dict[int, Row]
) -> None:
    """A plan bounds only the sections that patterns serve, so it would hide this clash."""
    for name, edge in edges.items():
        if edge.fewest and name not in used:
            message = (
                f"edge {name} has a lower frequency of {edge.fewest}, but no line in Pool.giv "
                "runs over it, so the cost model has no solution. Add a line, or write 0."
            )
            folder.problems.append(loads[name].problem(message))
