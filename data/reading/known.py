"""The labels that are legal in an input. One workbook may serve several commands."""

from ..schema import SETTINGS_SHEET, Schema, Sheet
from ..sheets import SCHEMAS


def _sheets(schema: Schema) -> list[Sheet]:
    return [SETTINGS_SHEET, *(sheet for each in (schema, *SCHEMAS) for sheet in each.sheets)]


def sheet_names(schema: Schema) -> list[str]:
    return list(dict.fromkeys(sheet.name for sheet in _sheets(schema)))


def column_names(schema: Schema, of_sheet: str | None = None) -> list[str]:
    sheets = [sheet for sheet in _sheets(schema) if of_sheet in (None, sheet.name)]
    return list(dict.fromkeys(column.name for sheet in sheets for column in sheet.columns))


def setting_names(schema: Schema) -> list[str]:
    return list(dict.fromkeys(one.name for each in (schema, *SCHEMAS) for one in each.settings))
