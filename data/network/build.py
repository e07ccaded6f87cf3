"""From a book to a network."""

import math
from collections.abc import Mapping, Sequence

from ..book import Book
from ..remarks import Remarks
from .finding import LinkIndex
from .lines import read_lines
from .links import check_rates, read_links
from .types import Network, Node, failure_of
from .upgrades import read_upgrades


def build_network(book: Book) -> Network:
    """Raises one InputError for all the problems found."""
    remarks = Remarks(warnings=list(book.warnings), notes=list(book.notes))
    index = read_links(book, remarks)
    return complete_network(book, index, remarks)


def complete_network(book: Book, index: LinkIndex, remarks: Remarks) -> Network:
    """Adds all the other sheets to the links."""
    nodes, lines = _nodes(book, index.nodes, remarks), read_lines(book, index, remarks)
    depots: dict[int, tuple[int, ...]] = {}
    for _, values in book.tables["depots"].rows():
        depot, termini = (
            index.number[values["depot"]],
            map(index.number.__getitem__, values["termini"]),
        )
        depots[depot] = tuple(dict.fromkeys([*depots.get(depot, ()), *termini]))
    upgrades = read_upgrades(book.tables["upgrades"], index, lines, remarks)
    remarks.raise_problems()
    return Network(
        nodes,
        tuple(index.links),
        lines,
        depots,
        upgrades,
        {what: tuple(problems) for what, problems in remarks.lacking.items() if problems},
        tuple(remarks.warnings),
        tuple(remarks.notes),
    )


def _nodes(book: Book, names: Sequence[str], remarks: Remarks) -> tuple[Node, ...]:
    check_rates(book, "nodes", remarks)
    rows = {values["node"]: values for _, values in book.tables["nodes"].rows()}
    places = flat_places({n: (v["latitude"], v["longitude"]) for n, v in rows.items()})
    places = {
        n: (v["x"], v["y"]) for n, v in rows.items() if None not in (v["x"], v["y"])
    } or places
    nodes = []
    for name in names:
        values = rows.get(name, {})
        reliability = values.get("reliability")
        failure = 0.0 if reliability is None else failure_of(reliability)
        nodes.append(Node(name, failure, values.get("failure_rate"), places.get(name)))
    return tuple(nodes)


def flat_places(degrees: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    """Latitudes and longitudes as x and y, true to shape over the size of a railway."""
    known = {name: place for name, place in degrees.items() if None not in place}
    middle = sum(north for north, _ in known.values()) / (len(known) or 1)
    squeeze = math.cos(math.radians(middle))
    return {name: (east * squeeze, north) for name, (north, east) in known.items()}
