"""The results of asking about a network."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..record import RunRecord, records


@dataclass(frozen=True)
class Selection:
    """A set of upgrades, and the reliability that it gives."""

    upgrades: tuple[str, ...]
    cost: float
    reliability: float
    unreliability: float


@dataclass(frozen=True)
class UpgradeChoice:
    best: Selection
    proven: bool
    proof: str
    """What is and is not proven, in words."""
    weakest_first: Selection
    """What mending the weakest link, again and again, arrives at."""
    target: float | None
    budget: float | None

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "best": vars(self.best), "weakest_first": vars(self.weakest_first)}


@dataclass(frozen=True, eq=False)
class NetworkResult:
    """The tables are empty where nothing was asked, or the input has no such sheet."""

    question: str
    terminals: tuple[str, ...]
    """The nodes or depots asked about."""
    reliability: float
    unreliability: float
    exact: bool
    bounds: tuple[float, float] | None
    """Proven bounds, if the reliability is only estimated."""
    interval: tuple[float, float] | None
    """The estimate's 95% confidence interval."""
    quickest_minutes: float | None
    before: float | None
    """The reliability with no part removed and no upgrade made, if any was."""
    links: pd.DataFrame
    nodes: pd.DataFrame
    choice: UpgradeChoice | None
    run: RunRecord
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    depots: pd.DataFrame = field(default_factory=pd.DataFrame)
    together: pd.DataFrame = field(default_factory=pd.DataFrame)
    pairs: pd.DataFrame = field(default_factory=pd.DataFrame)
    sweep: pd.DataFrame = field(default_factory=pd.DataFrame)
    time_curve: pd.DataFrame = field(default_factory=pd.DataFrame)
    upgrades: pd.DataFrame = field(default_factory=pd.DataFrame)
    passengers: float | None = None
    """All who want to travel, if the reliability is the share of them who can."""

    @property
    def passengers_cut_off(self) -> float | None:
        """The expected number with no way through."""
        return None if self.passengers is None else self.passengers * self.unreliability

    def to_dict(self) -> dict[str, Any]:
        """What `network --json` prints."""
        figures = ("reliability", "unreliability", "exact", "quickest_minutes", "question")
        found = {name: getattr(self, name) for name in (*figures, "bounds", "interval", "before")}
        if self.passengers is not None:
            found |= {"passengers": self.passengers, "passengers_cut_off": self.passengers_cut_off}
        if "birnbaum" in self.links:
            found["importance"] = records(self.links)
            found["node_importance"] = records(self.nodes.drop(columns=["x", "y"]))
        found |= {name: records(frame) for name, frame in further_tables(self).items()}
        if self.choice:
            found["choice"] = self.choice.to_dict()
        return found | self.run.messages()

    def __repr__(self) -> str:
        about = "" if self.exact else "about "
        return f"The chance that {self.question} is {about}{self.reliability:.12g}"


def further_tables(result: NetworkResult) -> dict[str, pd.DataFrame]:
    names = ("lines", "depots", "together", "pairs", "sweep", "time_curve", "upgrades")
    return {name: frame for name in names if len(frame := getattr(result, name))}
