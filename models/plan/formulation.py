"""The MILP of one period, put together from its families."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...data.line.types import Floats
from ...data.preprocessing.tables import PeriodTables
from . import constraints, objective
from .frame import Frame
from .limits import Limit
from .waiting import JourneyWait, sparsest_section_wait


def allowed_plans(tables: PeriodTables, limits: Sequence[Limit]) -> Frame:
    """The constraints alone. Raises EmptyRangeError if it is plain that no plan meets them."""
    frame = Frame(tables, limits)
    for family in constraints.FAMILIES:
        family(frame)
    return frame


class Formulation:
    """A `complete` model stands on its own. Any other may undercharge changes of train, and is
    exact once `tighten` finds nothing to add at its optimum."""

    def __init__(self, tables: PeriodTables, limits: Sequence[Limit], *, complete: bool) -> None:
        frame = self._frame = allowed_plans(tables, limits)
        self._undercharged: JourneyWait | None = None
        objective.operating_cost(frame)
        if frame.settings.viewpoint != "operator":
            objective.section_costs(frame)
            if frame.settings.waiting == "sparsest_section":
                sparsest_section_wait(frame)
            elif complete:
                JourneyWait(frame).add_flows()
            else:
                self._undercharged = JourneyWait(frame)
        objective.least_cost(frame)
        self.model: Any = frame.model

    def plan(self) -> Floats:
        """The frequencies now loaded in the model."""
        return np.array([round(trains.value or 0) for trains in self._frame.trains], dtype=float)

    def money(self, objective_value: float) -> float:
        model = self.model
        return objective_value / model.objective_scale.value + model.objective_constant.value

    def tighten(self, plan: Floats) -> bool:
        """Makes the model's cost of `plan` exact. False if it was already."""
        return self._undercharged is not None and self._undercharged.add_cuts(plan) > 0
