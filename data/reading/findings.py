"""Collects what is wrong or doubtful, so that the user hears of everything at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, Problem
from .grid import Indices

MOST_LISTED_PER_COLUMN = 20


@dataclass
class Findings:
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unlisted: int = 0

    def error(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        self.errors.append(Problem(message, sheet, cell))

    def warn(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        self.warnings.append(Problem(message, sheet, cell))

    def many_errors(self, at: Indices, causes: Indices, problem: Callable[[int], Problem]) -> None:
        """Counts an error for each of `at`, and lists some: the first of each cause before all."""
        repeat = np.ones(len(at), bool)
        repeat[np.unique(causes, return_index=True)[1]] = False
        listed = np.sort(np.argsort(repeat, kind="stable")[:MOST_LISTED_PER_COLUMN])
        self.errors.extend(problem(position) for position in at[listed].tolist())
        self.unlisted += len(at) - len(listed)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self.errors, len(self.errors) + self.unlisted)
