"""Takes an input through the reader's layers."""

from collections.abc import Mapping

import numpy as np

from ..book import Book
from ..errors import InputError
from ..schema import SETTINGS_SHEET, Schema, Sheet
from .body import Body, find_body
from .columns import TypedSheet, type_columns
from .findings import Findings
from .header import find_header
from .keys import check_key
from .known import column_names, sheet_names
from .labels import label_key, near_miss, nearest, quoted
from .names import match_names
from .places import SheetPlaces
from .settings import read_settings
from .sources import Opened, Source, open_source


def read_book(source: Source, schema: Schema, settings: Mapping[str, object] | None = None) -> Book:
    """Reads and checks an input, or raises one `InputError` that lists all its faults.

    `settings` override the input's own. None or a blank puts a setting back to its default.
    """
    findings = Findings()
    opened = open_source(source, schema, findings)
    titles = _match_sheets(opened, schema, findings)

    def body_of(sheet: Sheet) -> Body | None:
        return _body(opened, titles.get(sheet.name), sheet, schema, findings)

    settings_body = body_of(SETTINGS_SHEET)
    if settings_body and len(settings_body.columns) == 1:
        settings_body = None
    values, places = read_settings(settings_body, settings or {}, schema, findings)
    sheets: list[TypedSheet] = []
    broken: set[str] = set()
    for sheet in schema.sheets:
        body = body_of(sheet)
        if body:
            sheets.append(type_columns(body, sheet, findings))
        for column in (column for column in sheet.columns if column.defines):
            if not body or (column.required and body.columns and column.name not in body.columns):
                broken.add(column.names)
    match_names(sheets, broken, findings)
    for typed in sheets:
        check_key(typed, findings)
    findings.raise_errors()
    tables = {typed.sheet.name: typed.table() for typed in sheets}
    warnings = tuple(findings.warnings)
    return Book(opened.name, tables, values, places, warnings, opened.sha256, opened.paths)


def _match_sheets(opened: Opened, schema: Schema, findings: Findings) -> dict[str, str]:
    """The title that the user gave to each declared sheet."""
    known = {label_key(name): name for name in sheet_names(schema)}
    wanted = [sheet.name for sheet in (SETTINGS_SHEET, *schema.sheets)]
    titles: dict[str, str] = {}
    extras = []
    for title in opened.sheet_names:
        name = known.get(label_key(title))
        if name is None:
            extras.append(title)
        elif name in titles:
            message = f"{quoted(titles[name])} is also the sheet {name}. Remove or rename one."
            findings.error(message, title)
        elif name in wanted:
            titles[name] = title
    required = [sheet for sheet in schema.sheets if sheet.required]
    if len(required) == 1 and len(extras) == len(opened.sheet_names) == 1:
        return {required[0].name: extras[0]}
    for sheet in (sheet for sheet in required if sheet.name not in titles):
        guess = nearest(sheet.name, extras)
        columns = ", ".join(column.name for column in sheet.columns if column.required)
        remedy = f"If it is {quoted(guess)}, rename that" if guess else f"Add it, with {columns}"
        findings.error(f"The sheet is missing. {remedy}.", sheet.name)
    for title in extras:
        if guess := near_miss(title, (name for name in wanted if name not in titles)):
            findings.warn(f"This sheet was ignored. Did you mean '{guess}'?", title)
    return titles


def _body(
    opened: Opened, title: str | None, sheet: Sheet, schema: Schema, findings: Findings
) -> Body | None:
    """No rows for an optional sheet that is absent; None if an error has been recorded."""
    nothing = Body(np.empty(0, np.intp), {}, SheetPlaces(title or sheet.name))
    if title is None:
        return None if sheet.required else nothing
    try:
        grid = opened.grid(title)
    except InputError as error:
        findings.errors.extend(each for each in error.problems if each not in findings.errors)
        return None
    if all(value is None for column in grid.columns for value in column.values):
        if not sheet.required:
            return nothing
        columns = ", ".join(column.name for column in sheet.columns if column.required)
        findings.error(f"The sheet is empty. Add a header with {columns}, and rows.", grid.name)
        return None
    header = find_header(grid, sheet, column_names(schema, sheet.name), findings)
    if header is None:
        return None
    body = find_body(grid, sheet, header, findings)
    if sheet.required and not sheet.pairs and not len(body.rows):
        findings.error("The sheet has a header but no rows. Add at least one.", grid.name)
        return None
    return body
