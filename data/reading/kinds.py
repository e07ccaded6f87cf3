"""Which kinds of workbook an input is."""

from ..schema import Schema, Sheet
from ..sheets import LINE, NETWORK, SCHEMAS
from .findings import Findings
from .labels import label_key
from .sources import Source, open_source

_CELLS_SEEN = 50


def schemas_of(source: Source) -> list[Schema]:
    """Those with any of their required sheets in it. With none, it is taken for a line.

    Beside a line, whose template has spare sheets, all must be there and have rows.
    """
    # Any schema that needs just one sheet lets a single CSV file be opened.
    opened = open_source(source, NETWORK, Findings())
    titles = {label_key(title): title for title in opened.sheet_names}

    def has_rows(sheet: Sheet) -> bool:
        title = titles.get(label_key(sheet.name))
        return title is not None and any(c.filled().sum() > 1 for c in opened.grid(title).columns)

    if len(titles) > 1:
        found = [s for s in SCHEMAS if any(label_key(e.name) in titles for e in _required(s))]
        if LINE in found:
            found = [s for s in found if s is LINE or all(map(has_rows, _required(s)))]
        return found or [LINE]
    grids = map(opened.grid, opened.sheet_names)
    cells = {
        label_key(v) for g in grids for column in g.columns for v in column.values[:_CELLS_SEEN]
    }

    def matches(schema: Schema) -> tuple[int, bool]:
        sheets = _required(schema)
        found = max(sum(label_key(c.name) in cells for c in sheet.columns) for sheet in sheets)
        return found, len(sheets) == 1

    return [max(SCHEMAS, key=matches)]


def _required(schema: Schema) -> list[Sheet]:
    return [sheet for sheet in schema.sheets if sheet.required]
