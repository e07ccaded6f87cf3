"""How much running today's service does."""

from collections.abc import Sequence

import numpy as np

from .sections import Layout
from .types import Period, Service, Traffic


def daily_train_hours(
    layout: Layout, services: Sequence[Service], traffic: Traffic, periods: Sequence[Period]
) -> float | None:
    """The current plan and fixed trains, over all periods; None unless each has a current plan."""
    own = traffic.running_minutes[np.arange(len(layout.sections)), traffic.planned_type]
    extra = own - [section.minutes for section in layout.sections]
    minutes = np.array([each.minutes + extra[list(each.sections)].sum() for each in services])
    total = 0.0
    for period in periods:
        if period.current is None:
            return None
        hourly = period.current @ minutes + (period.fixed_by_type * traffic.running_minutes).sum()
        total += float(hourly) / 60 * period.minutes / 60
    return total
