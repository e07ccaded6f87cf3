"""The command that derives capacity."""

from typing import TYPE_CHECKING

import typer

from .console import say, table
from .options import Input, Json, Out, PeriodName, Set, assignments
from .outcome import clean_exits, deliver

if TYPE_CHECKING:
    from ...models.capacity import CapacityResult

commands = typer.Typer()
_MOST_ROWS = 20


@commands.command(epilog="Example: railbalance capacity metro-signalling")
def capacity(
    source: Input,
    settings: Set = None,
    period: PeriodName = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Derive capacity from trains, stations and signalling, and find each bottleneck."""
    with clean_exits(as_json):
        from ..jobs.capacity import capacity

        result = capacity(source, settings=assignments(settings), period=period)
        deliver(result, as_json, out, _describe)


def _describe(result: "CapacityResult") -> None:
    how = f"by the {result.method} method" if result.method else "as given"
    say(f"Capacity in trains an hour each way, {how}", "bold")
    found = result.to_dict()
    rows = found["utilisation"]
    if len(rows) > _MOST_ROWS:
        say(f"The {_MOST_ROWS} busiest of {len(rows):,} rows:")
        rows = sorted(rows, key=lambda row: (-row["utilisation"], row["capacity"]))[:_MOST_ROWS]
    table(
        ("section", "limited by", "capacity", "trains", "used", "UIC peak/day"),
        (
            (
                f"{row['from']} → {row['to']}" + (f", {row['period']}" if row["period"] else ""),
                ": ".join(filter(None, (row["cause"], row["bottleneck"]))),
                f"{row['capacity']:.1f}",
                f"{row['trains_per_hour']:g}",
                f"{row['utilisation']:.0%}",
                f"{row['uic_peak']:.0%}/{row['uic_day']:.0%}",
            )
            for row in rows
        ),
        labels=2,
    )
    say()
    for row in found["trains"]:
        say(f"{row['train_type']} takes {row['train_capacity']:,.0f} passengers.")
    for row in found["turnbacks"]:
        say(f"{row['station']} can turn {row['capacity']:.1f} trains an hour.")
    for effect, values in result.incident_capacity.groupby("effect")["capacity"]:
        low, high = f"{values.min():.1f}", f"{values.max():.1f}"
        say(f"During {effect}: {low if low == high else f'{low} to {high}'} trains an hour.")
