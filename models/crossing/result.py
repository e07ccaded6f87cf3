"""The results of studying a level crossing."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..record import RunRecord, records


@dataclass(frozen=True, eq=False)
class CrossingResult:
    """The tables cover every design. The single figures are those of `design`."""

    design: str | None
    """The first design, or the one chosen. None if the input names none."""
    hazard: str | None
    """The hazard state. With none, every figure about it is NaN."""
    designs: pd.DataFrame
    steady_state: pd.DataFrame
    rates: pd.DataFrame
    """Each move, with the elasticities to its rate."""
    run: RunRecord
    transient: pd.DataFrame = field(default_factory=pd.DataFrame)
    simulation: pd.DataFrame = field(default_factory=pd.DataFrame)
    delay: pd.DataFrame = field(default_factory=pd.DataFrame)
    """What collisions cost passengers, where the input places crossings on a line."""

    @property
    def hazard_probability(self) -> float:
        return self._figure("hazard_probability")

    @property
    def hazard_per_year(self) -> float:
        return self._figure("hazard_per_year")

    @property
    def mean_hours_to_hazard(self) -> float:
        """Infinite if the hazard state may never be entered."""
        return self._figure("mean_hours_to_hazard")

    def to_dict(self) -> dict[str, Any]:
        """What `crossing --json` prints."""
        designs = {
            row["design"]: row | self._details(row["design"]) for row in records(self.designs)
        }
        found = designs[self.design] | {"hazard": self.hazard, "designs": list(designs.values())}
        if len(self.delay):
            found["delay"] = records(self.delay)
        return found | self.run.messages()

    def _figure(self, name: str) -> float:
        return float(of_design(self.designs, self.design)[name].to_numpy()[0])

    def _details(self, design: str | None) -> dict[str, Any]:
        found: dict[str, Any] = {
            "steady_state": _by_state(of_design(self.steady_state, design)),
            "rates": records(of_design(self.rates, design)),
        }
        if len(self.transient):
            times = of_design(self.transient, design).groupby("hours", sort=False)
            found["transient"] = [{"hours": h, "probabilities": _by_state(at)} for h, at in times]
        if len(self.simulation):
            found["simulation"] = records(of_design(self.simulation, design))[0]
        return found

    def __repr__(self) -> str:
        if self.hazard is None:
            return f"The long-run probabilities of {len(set(self.steady_state['state']))} states"
        return (
            f"The long-run probability of {self.hazard} is {self.hazard_probability:.12g}, "
            f"with {self.hazard_per_year:.6g} a year"
        )


def of_design(frame: pd.DataFrame, design: str | None) -> pd.DataFrame:
    rows = frame if design is None else frame.loc[frame["design"] == design]
    return rows.drop(columns="design")


def _by_state(frame: pd.DataFrame) -> dict[str, float]:
    return dict(zip(frame["state"].tolist(), frame["probability"].tolist(), strict=True))
