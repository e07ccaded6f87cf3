"""Demand that is kept apart from the rest of the input."""

import os
from dataclasses import dataclass
from typing import Literal

import pandas as pd


@dataclass(frozen=True, eq=False)
class DemandFile:
    """Trips to use in place of the input's own `demand`, as a long table or as matrices.

    `sheet` picks one sheet of a workbook. `scale` multiplies every amount. `aliases` is a table
    with the columns alias and station, for files that name stations their own way. `rows` says
    what a matrix's rows are, whatever its labels say. With no `source`, the other fields apply to
    the input's own demand. With `drop_unmatched`, trips at unknown stations are left out with a
    warning, where they would be refused.
    """

    source: str | os.PathLike[str] | pd.DataFrame | None
    sheet: str | None = None
    scale: float = 1.0
    aliases: str | os.PathLike[str] | pd.DataFrame | None = None
    rows: Literal["origins", "destinations"] | None = None
    drop_unmatched: bool = False
