"""A crossing's designs, each a continuous-time Markov chain."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import Problem

HOURS_PER_YEAR = 8760


@dataclass(frozen=True, eq=False)
class Chain:
    """States are numbered from 0. Move n leads from `origins[n]` to `targets[n]`."""

    size: int
    origins: Ints
    targets: Ints
    rates: Floats

    @property
    def leaving(self) -> Floats:
        """Each state's total rate out."""
        return np.bincount(self.origins, self.rates, self.size).astype(float)


@dataclass(frozen=True, eq=False)
class Design:
    name: str | None
    states: tuple[str, ...]
    chain: Chain
    parameters: tuple[str | None, ...]
    rows: tuple[int, ...]
    """Each move's row in the table."""
    start: int
    hazard: int | None

    @property
    def where(self) -> str:
        """Words that place a remark, if there are designs to tell apart."""
        return "" if self.name is None else f" in the design '{self.name}'"


@dataclass(frozen=True, eq=False)
class Crossing:
    designs: tuple[Design, ...]
    hazard: str | None
    warnings: tuple[Problem, ...]
    notes: tuple[str, ...]
