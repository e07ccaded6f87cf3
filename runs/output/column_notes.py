"""A column's declaration in words, for cell notes and for the reference."""

from ...data.schema import Column, Kind


def holds(column: Column) -> str:
    """What may be written: `whole number, at least 0; or any`."""
    if column.kind is Kind.CHOICE:
        return ", ".join(column.choices)
    kind = ", ".join(filter(None, (column.kind.value, column.bounds)))
    return "; or ".join((kind, *column.choices))


def if_blank(column: Column) -> str:
    if column.required:
        return "required"
    if column.default is None:
        return "none"
    return column.default if isinstance(column.default, str) else f"{column.default:g}"


def column_note(column: Column) -> str:
    lines = [column.meaning]
    if column.unit:
        lines.append(f"Unit: {column.unit}")
    lines.append(f"Allowed: {holds(column)}")
    lines.append("Required." if column.required else f"Optional. Default: {if_blank(column)}")
    return "\n".join(lines)
