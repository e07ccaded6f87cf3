"""An incident log's result, for the terminal."""

from ...data.preprocessing.incident_log.classes import understatement_advice
from ...models.incidents import IncidentResult
from ...models.record import records
from .console import say, table

_MOST_CLASSES = 15
_VERDICTS = {True: "yes", False: "no", None: "untested"}


def describe_incidents(result: IncidentResult) -> None:
    say(
        f"{result.run.input}: {result.used:,} of {result.rows:,} rows used, "
        f"{result.minutes:,.10g} minutes, {result.first_date} to {result.last_date}",
        "bold",
    )
    for reason, count in result.left_out.items():
        say(f"Left out, {reason}: {count:,}")
    classes = records(result.classes)
    # Delay grows with the square of duration.
    classes.sort(key=lambda row: -row["rate"] * row["minutes"] ** 2)
    table(
        ["incident", "count", "minutes", "per train-hour", "95% interval", "exponential"],
        [
            (
                row["incident"],
                f"{row['count']:,}",
                f"{row['minutes']:,.1f}",
                f"{row['rate']:.2e}",
                f"{row['rate_low']:.2e} to {row['rate_high']:.2e}",
                _VERDICTS[row["exponential"]],
            )
            for row in classes[:_MOST_CLASSES]
        ],
    )
    if len(classes) > _MOST_CLASSES:
        say(f"These are the {_MOST_CLASSES} of {len(classes):,} classes that cause most delay.")
    total = records(result.total)[0]
    say(f"\nIn all, {total['rate']:.3g} per train-hour, in {result.train_hours:,.10g} train-hours.")
    if total["gaps"]:
        verdict = "fit" if total["exponential"] else "do not fit"
        say(f"The probability plot gives {total['plot_rate']:.3g}.")
        say(
            f"The gaps {verdict} an exponential: distance {total['ks']:.3f}, "
            f"5% limit {total['ks_critical']:.3f}."
        )
    say(understatement_advice(total["understatement"], "--max-understatement or --levels"))
