"""The queue of trains behind an incident that starts with the period."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats


class Backlog(NamedTuple):
    train_minutes: Floats
    """The area under the backlog."""
    recovery_minutes: Floats
    """From the end of the incident until the backlog is gone."""


def backlog(
    flow: Floats,
    capacity: Floats,
    incident_capacity: Floats,
    incident_minutes: float,
    period_minutes: float,
    later_utilisation: float,
) -> Backlog:
    """Flows and capacities are trains an hour.

    The backlog grows at flow − service. That rate only ever falls (when the incident ends and
    when the period does), so a backlog that has cleared stays clear.
    """
    reduced = np.minimum(incident_capacity, capacity)
    later_flow = np.minimum(flow, later_utilisation * capacity)
    between = flow - capacity if incident_minutes <= period_minutes else later_flow - reduced
    phases = (
        (flow - reduced, min(incident_minutes, period_minutes)),
        (between, abs(period_minutes - incident_minutes)),
        (later_flow - capacity, np.inf),
    )
    queue, area, elapsed = (np.zeros(np.broadcast(flow, reduced).shape) for _ in range(3))
    for hourly_growth, length in phases:
        growth = hourly_growth / 60
        with np.errstate(divide="ignore", invalid="ignore"):
            lasts = np.where(growth < 0, np.minimum(length, queue / -growth), length)
        lasts = np.where((queue > 0) | (growth > 0), lasts, 0.0)
        after = np.maximum(queue + growth * lasts, 0.0)
        area += (queue + after) / 2 * lasts
        elapsed += lasts
        queue = after
    return Backlog(area, np.maximum(elapsed - incident_minutes, 0.0))
