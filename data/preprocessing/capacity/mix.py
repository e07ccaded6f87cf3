"""How often each type of train follows each other."""

import numpy as np

from ...arrays import Floats
from ...book import Book
from ...errors import Problem
from ...line.sections import Layout


def random_succession(trains: Floats) -> Floats:
    """A section with no trains is rated for the first type."""
    shares = trains / trains.sum() if trains.sum() else np.eye(len(trains))[0]
    return np.outer(shares, shares)


def ordered_successions(
    book: Book, layout: Layout, types: tuple[str, ...], problems: list[Problem]
) -> dict[int, Floats]:
    table, found = book.tables["train_order"], {}
    for row, values in table.rows():
        section = layout.find(table, row, values, problems)
        if section is not None:
            order = np.array([types.index(name) for name in values["order"]])
            found[section] = np.zeros((len(types), len(types)))
            np.add.at(found[section], (order, np.roll(order, -1)), 1 / len(order))
    return found


def mean(headways: Floats, succession: Floats) -> float:
    return float(headways[succession > 0] @ succession[succession > 0])
