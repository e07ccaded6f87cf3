"""Delay per passenger on a section, by the number of trains that use it."""

from dataclasses import dataclass

import numpy as np

from ..line.types import Floats, Line, Period, total_key
from .backlog import backlog
from .knock_on import knock_on_headways

# 10 × 1.1 is a hair above 11 in floating point, yet 11 trains do reach that limit.
_AT_LIMIT = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Delays:
    """Minutes, before any weight. NaN where the `delays` sheet does not list the total."""

    incident: Floats
    knock_on: Floats
    recovery: Floats
    """The mean over incidents, weighted by their rates; NaN where it is not known."""


def hard_limits(line: Line) -> Floats:
    """Trains an hour at which each section's queue never clears."""
    return np.array([each.capacity for each in line.sections]) * (1 + line.settings.margin)


def room_for_planned_trains(line: Line, period: Period) -> Floats:
    """The most that stay below each hard limit; negative where the fixed trains reach it."""
    return hard_limits(line) * _AT_LIMIT - period.fixed_trains


def delays_at(line: Line, period: Period, planned: Floats) -> Delays:
    """`planned` has a row of train counts for each section, or one row for all."""
    trains = planned + period.fixed_trains[:, None]
    limits = hard_limits(line)[:, None]
    jammed = planned > room_for_planned_trains(line, period)[:, None]
    rho = np.where(jammed, 1.0, trains / limits)
    knock_on = knock_on_headways(rho, line.settings.gap_cv) * 60 / limits
    incident, recovery = _incident_delay(line, period, trains)
    delays = Delays(incident, knock_on, recovery)
    _apply_given(delays, period, trains)
    knock_on[jammed] = np.inf
    return delays


def _incident_delay(line: Line, period: Period, trains: Floats) -> tuple[Floats, Floats]:
    """Σ (1 − exp(−rate × N × hours on the section)) × area / N, for N trains in the period."""
    capacity = np.array([[each.capacity] for each in line.sections])
    hours = np.array([[each.minutes / 60] for each in line.sections])
    count = trains * period.minutes / 60
    train_minutes, recovery, rates = (np.zeros(trains.shape) for _ in range(3))
    for incident in line.incidents:
        rate = incident.rate[:, None]
        queue = backlog(
            trains,
            capacity,
            incident.capacity[:, None],
            incident.minutes,
            period.minutes,
            line.settings.later_utilisation,
        )
        train_minutes += -np.expm1(-rate * count * hours) * queue.train_minutes
        recovery += rate * queue.recovery_minutes
        rates += rate
    per_passenger = np.divide(train_minutes, count, out=np.zeros(trains.shape), where=count > 0)
    mean_recovery = np.divide(recovery, rates, out=np.full(trains.shape, np.nan), where=rates > 0)
    return per_passenger, mean_recovery


def _apply_given(delays: Delays, period: Period, trains: Floats) -> None:
    for section, by_total in period.given_delays.items():
        for column, total in enumerate(trains[section].tolist()):
            cell = section, column
            given = by_total.get(total_key(total))
            if given is None:
                if total > 0:
                    delays.incident[cell] = delays.knock_on[cell] = delays.recovery[cell] = np.nan
                continue
            if given.incident is not None:
                delays.incident[cell] = given.incident
            if given.knock_on is not None:
                delays.knock_on[cell] = given.knock_on
            if given.recovery is not None:
                delays.recovery[cell] = given.recovery
