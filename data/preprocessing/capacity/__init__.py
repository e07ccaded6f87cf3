"""Headways and capacity from engineering data."""

from ...book import Book
from ...errors import Problem
from ...line.engineering import Engineering
from ...line.sections import Layout
from .derivation import derive


def derive_engineering(
    book: Book, layout: Layout, problems: list[Problem], warnings: list[Problem]
) -> Engineering:
    """What cannot be derived is NaN, and a problem only where no given value stands in for it."""
    return derive(book, layout, problems, warnings).engineering
