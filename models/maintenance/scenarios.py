"""What many drawn futures say about the best measures and their cost."""

from dataclasses import dataclass
from math import isnan, sqrt
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Each scenario's own best measures, beside the policy on the same draws.

    A scenario decides with sight of the future, so its mean is a lower bound and not a plan.
    Costs are present values, but for those in `budget`.
    """

    costs: pd.DataFrame
    """A row per scenario, for all assets: operator, user, third_party, total, policy_total."""
    variants: pd.DataFrame
    """Whole sequences, each asset's most likely first: asset, measures (a tuple of names, by
    step), probability, and the asset's cost where that sequence is best: mean_cost, low (5%),
    median, high (95%)."""
    unlisted: pd.DataFrame
    """What `variants` leaves out, a row for each asset in it: asset, variants, probability."""
    measures: pd.DataFrame
    """year, measure, probability. Several assets count by their size."""
    budget: pd.DataFrame
    """The operator's undiscounted spending: year, mean, p05, p25, p50, p75, p95, and the same
    for the policy with the prefix policy_."""
    notes: tuple[str, ...] = ()
    """What a reader must know to read these figures rightly."""

    @property
    def count(self) -> int:
        return len(self.costs)

    @property
    def mean(self) -> float:
        return float(self.costs["total"].to_numpy().mean())

    @property
    def policy_mean(self) -> float:
        return float(self.costs["policy_total"].to_numpy().mean())

    @property
    def standard_error(self) -> float:
        """Of `mean`, as if draws were independent: cautious for a Latin hypercube. NaN for one."""
        if self.count < 2:
            return float("nan")
        return float(self.costs["total"].to_numpy().std(ddof=1)) / sqrt(self.count)

    @property
    def foresight_value(self) -> float:
        return self.policy_mean - self.mean

    def to_dict(self) -> dict[str, Any]:
        return {
            "count": self.count,
            "mean": self.mean,
            "policy_mean": self.policy_mean,
            "standard_error": None if isnan(self.standard_error) else self.standard_error,
            "foresight_value": self.foresight_value,
            "variants": [
                {**row, "measures": list(row["measures"])}
                for row in self.variants.to_dict("records")
            ],
            "unlisted": self.unlisted.to_dict("records"),
        }
