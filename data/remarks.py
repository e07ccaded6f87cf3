"""What building a problem from a book has to tell the user."""

from collections import defaultdict
from dataclasses import dataclass, field

from .errors import InputError, Problem


@dataclass
class Remarks:
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lacking: dict[str, list[Problem]] = field(default_factory=lambda: defaultdict(list))
    """Blanks that are faults only if a question needs them, by what is missing."""
    incomplete: bool = False
    """Rows are missing for a reason that has been reported, so what follows from that is not."""

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))
