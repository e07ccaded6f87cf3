"""What building a problem has to tell the user."""

from dataclasses import dataclass, field

from ..errors import InputError, Problem


@dataclass
class Remarks:
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    incomplete: bool = False
    """Rows of a matrix are missing for a reason that has been reported."""

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))
