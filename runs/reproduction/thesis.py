"""What the thesis's two cases share: reading the printed tables."""

import csv
from importlib.resources import files

from ...data import cases

Row = dict[str, str]


def printed_rows(name: str) -> list[Row]:
    """A file of printed figures, as text, so that table 4.10 and 0.60 keep their last digit."""
    text = (files(cases) / "published" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def settings_of(changes: str) -> dict[str, str]:
    """The overrides written as `viewpoint=passenger knock_on_weight=0`."""
    return dict(change.split("=") for change in changes.split())
