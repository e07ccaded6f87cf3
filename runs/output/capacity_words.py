"""Capacity in plain words, for the terminal and for the report."""

from typing import Any

from ...models.capacity import CapacityResult
from ...models.record import records


def heading(result: CapacityResult) -> str:
    how = f"by the {result.method} method" if result.method else "as given"
    return f"Capacity in trains an hour each way, {how}"


def tightness(row: dict[str, Any]) -> tuple[float, float]:
    return -row["utilisation"], row["capacity"]


def ranked(result: CapacityResult, most: int) -> list[dict[str, Any]]:
    """All rows in the line's order or, if they are too many, the busiest first."""
    rows = records(result.utilisation)
    return rows if len(rows) <= most else sorted(rows, key=tightness)[:most]


def place(row: dict[str, Any]) -> tuple[str, str]:
    """A row's section, and what limits it."""
    section = f"{row['from']} → {row['to']}" + (f", {row['period']}" if row["period"] else "")
    return section, ": ".join(filter(None, (row["cause"], row["bottleneck"])))


def other_limits(result: CapacityResult) -> list[str]:
    found = []
    for row in records(result.trains):
        kind = f" of type {row['train_type']}" if len(result.trains) > 1 else ""
        found.append(f"A train{kind} takes {row['train_capacity']:,.0f} passengers.")
    for row in records(result.turnbacks):
        found.append(f"{row['station']} can turn {row['capacity']:.1f} trains an hour.")
    for effect, values in result.incident_capacity.groupby("effect")["capacity"]:
        low, high = f"{values.min():.1f}", f"{values.max():.1f}"
        span = low if low == high else f"{low} to {high}"
        found.append(f"During {effect}: {span} trains an hour.")
    return found
