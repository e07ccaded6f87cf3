"""Gathers the rows of condition matrices from every sheet that gives them."""

from ..book import Book
from ..remarks import Remarks
from .conditions import Conditions
from .curves import read_curves, read_effects
from .inspections import fit_inspections
from .moves import Move, read_moves
from .types import Fit


def condition_moves(
    book: Book, conditions: Conditions, remarks: Remarks
) -> tuple[list[Move], Fit | None]:
    """A row in transitions replaces a derived one for the same condition and classes."""
    written = read_moves(book.tables["transitions"], conditions.find, remarks)
    fitted, fit = fit_inspections(book, conditions, written, remarks)
    own = {(move.measure, move.start, move.scope): move for move in written}
    moves = list(written)
    for sheet, derived in {
        "curves": read_curves(book, conditions, remarks),
        "effects": read_effects(book, conditions, remarks),
        "inspections": fitted,
    }.items():
        rivals = [own.get((move.measure, move.start, move.scope)) for move in derived]
        moves += [move for move, rival in zip(derived, rivals, strict=True) if not rival]
        replacing = [rival for rival in rivals if rival]
        if replacing and len(replacing) == len(derived):
            message = (
                f"These rows replace all that {sheet} gives. Remove the rows of "
                f"{replacing[0].measure} here to use {sheet}, or else leave that out."
            )
            remarks.problems.append(replacing[0].problem(message))
        elif replacing:
            message = f"This replaces a row from {sheet}. Rows replaced: {len(replacing):,}."
            remarks.warnings.append(replacing[0].problem(message))
    return moves, fit
