"""Headways and capacity from engineering data."""

import numpy as np

from ...book import Book
from ...errors import Problem
from ...line.engineering import Engineering
from ...line.sections import Layout


def derive_engineering(
    book: Book, layout: Layout, problems: list[Problem], warnings: list[Problem]
) -> Engineering:
    types = tuple(book.tables["trains"].frame["train_type"]) or ("train",)
    minutes = np.array([[section.minutes] * len(types) for section in layout.sections])
    unknown = np.full((len(layout.sections), len(types), len(types)), np.nan)
    return Engineering(types, np.full(len(types), np.nan), minutes, unknown)
