"""What a sheet of a results workbook holds, apart from how it is drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Style:
    """How one column is shown. The unit follows the name in the header: `delay (min)`."""

    unit: str = ""
    number_format: str = "General"
    note: str = ""


@dataclass(frozen=True, eq=False)
class ResultSheet:
    name: str
    frame: pd.DataFrame
    styles: Mapping[str, Style] = field(default_factory=dict)
    total_rows: int = 0
    """How many rows at the end are totals, to be set in bold."""
