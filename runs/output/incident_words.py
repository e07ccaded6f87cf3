"""An incident log's result in plain words, for the terminal and for the report."""

from ...models.incidents import IncidentResult
from ...models.record import records

_VERDICTS = {True: "yes", False: "no", None: "untested"}


def rows_used(result: IncidentResult) -> str:
    return (
        f"{result.used:,} of {result.rows:,} rows used, "
        f"{result.minutes:,.10g} minutes, {result.first_date} to {result.last_date}"
    )


def left_out(result: IncidentResult) -> list[str]:
    return [f"Left out, {reason}: {count:,}" for reason, count in result.left_out.items()]


def worst_classes(result: IncidentResult, most: int) -> tuple[list[str], list[list[str]]]:
    classes = records(result.classes)
    # Delay grows with the square of duration.
    classes.sort(key=lambda row: -row["rate"] * row["minutes"] ** 2)
    rows = [
        [
            row["incident"],
            f"{row['count']:,}",
            f"{row['minutes']:,.1f}",
            f"{row['rate']:.2e}",
            f"{row['rate_low']:.2e} to {row['rate_high']:.2e}",
            _VERDICTS[row["exponential"]],
        ]
        for row in classes[:most]
    ]
    return ["Incident", "Count", "Minutes", "Per train-hour", "95% interval", "Exponential"], rows


def classes_shown(result: IncidentResult, most: int) -> str:
    if len(result.classes) <= most:
        return ""
    return f"These are the {most} of {len(result.classes):,} classes that cause most delay."


def overall(result: IncidentResult) -> list[str]:
    total = records(result.total)[0]
    hours = f"{result.train_hours:,.10g} train-hours"
    found = [f"In all, {total['rate']:.3g} incidents per train-hour, in {hours}."]
    if total["gaps"]:
        found += [
            f"The probability plot gives {total['plot_rate']:.3g}.",
            f"The gaps {'fit' if total['exponential'] else 'do not fit'} an exponential: "
            f"distance {total['ks']:.3f}, 5% limit {total['ks_critical']:.3f}.",
        ]
    return found
