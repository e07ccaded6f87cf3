"""The days that a log covers, and the train-hours run in them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

# Chance alone leaves a stretch this many mean gaps long about once in 500 million gaps.
_LONG_SILENCE = 20


@dataclass(frozen=True)
class Span:
    first: date
    last: date
    doubt: str | None
    """Set if a long stretch has no rows, as after a mistyped year or a missing month."""

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


def span_of(ordinals: Iterable[int]) -> Span:
    days = sorted(set(ordinals))
    gaps, doubt = np.diff(days), None
    if len(gaps) > 1 and gaps.max() > _LONG_SILENCE * (gaps.sum() - gaps.max()) / (len(gaps) - 1):
        at = int(gaps.argmax())
        doubt = (
            f"The log has no rows between {date.fromordinal(days[at])} and "
            f"{date.fromordinal(days[at + 1])}. Check for a mistyped date or a missing part, and "
            "that the train-hours count only the time when the log was kept."
        )
    return Span(date.fromordinal(days[0]), date.fromordinal(days[-1]), doubt)


def planned_exposure(span: Span, daily_train_hours: float, name: str) -> tuple[float, str]:
    """The train-hours, and a note on them. `name` is how the user gives the true figure."""
    hours = daily_train_hours * span.days
    return hours, (
        f"Logged rates are per {hours:,.10g} train-hours: {daily_train_hours:,.6g} a day from the "
        f"current plan and fixed trains, on {span.days:,} days from {span.first} to {span.last}. "
        f"If the periods do not cover the whole day, the rates are too high: give {name}."
    )
