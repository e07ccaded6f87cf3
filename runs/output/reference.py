"""The input reference, generated from the schemas."""

import sys
from collections.abc import Iterable, Iterator

from ...data.schema import SETTINGS_SHEET, Column, Schema, Sheet
from ...data.sheets import SCHEMAS
from .column_notes import holds, if_blank

_INTRODUCTION = """\
# Input reference

Every sheet, column and setting. [Input files](input.md) describes the forms they may take.

This page is generated from `data/sheets/`:
`python -m railbalance.runs.output.reference > docs/input-reference.md`."""


def reference(schemas: Iterable[Schema] = SCHEMAS) -> str:
    """The text of docs/input-reference.md."""
    blocks = [_INTRODUCTION]
    for schema in schemas:
        blocks += [f"## The {schema.name} workbook", f"### `{SETTINGS_SHEET.name}`"]
        blocks.append(f"{SETTINGS_SHEET.meaning} Its columns are `setting` and `value`.")
        blocks.append(_table("setting", schema.settings))
        for sheet in schema.sheets:
            blocks += _sheet_blocks(sheet)
    return "\n\n".join(blocks) + "\n"


def _sheet_blocks(sheet: Sheet) -> Iterator[str]:
    yield f"### `{sheet.name}`" + ("" if sheet.required else " (optional)")
    key = ", ".join(f"`{name}`" for name in sheet.key)
    yield sheet.meaning + (f" No two rows may have the same {key}." if key else "")
    yield _table("column", sheet.columns)


def _table(heading: str, columns: Iterable[Column]) -> str:
    rows = [(heading, "meaning", "unit", "allowed", "default"), ("---",) * 5]
    rows += [(f"`{c.name}`", c.meaning, c.unit, holds(c), if_blank(c)) for c in columns]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows
    )


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())  # UTF-8 whatever the console uses.
