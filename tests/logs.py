"""Made-up incident logs with known rates and durations."""

import numpy as np
import pandas as pd

# Cause, mean minutes, and incidents per train-hour.
KINDS = [("door", 3, 4e-3), ("door", 30, 1e-3), ("signal", 10, 2e-3), ("signal", 90, 5e-4)]


def generated_log(train_hours, seed=0):
    """Poisson incidents through 2023, timed to the minute."""
    rng = np.random.default_rng(seed)
    parts = []
    for cause, minutes, rate in KINDS:
        count = rng.poisson(rate * train_hours)
        start = pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.integers(0, 525_600, count), "min")
        lasted = (minutes * rng.uniform(0.8, 1.2, count)).round(2)
        parts.append(pd.DataFrame({"Date": start, "Cause": cause, "Minutes": lasted}))
    log = pd.concat(parts).sort_values("Date", ignore_index=True)
    return log.assign(Time=log["Date"].dt.strftime("%H:%M"), Date=log["Date"].dt.date)
