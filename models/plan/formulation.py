"""The MILP of one period, put together from its families."""

from collections.abc import Sequence
from typing import Any

from ...data.arrays import Floats
from ...data.line.types import Line
from ...data.preprocessing.tables import PeriodTables
from . import constraints, objective
from .delay_cap import delay_cap
from .express import ExpressJourneys
from .frame import Frame
from .limits import Limit
from .waiting import JourneyWait, sparsest_section_wait


def allowed_plans(tables: PeriodTables, limits: Sequence[Limit]) -> Frame:
    """The constraints alone. Raises EmptyRangeError if it is plain that no plan meets them."""
    frame = Frame(tables, limits)
    for family in (*constraints.FAMILIES, delay_cap):
        family(frame)
    return frame


class Formulation:
    """A `complete` model stands on its own. Any other may undercharge changes of train, and is
    exact once `tighten` finds nothing to add at its optimum."""

    def __init__(self, tables: PeriodTables, limits: Sequence[Limit], *, complete: bool) -> None:
        frame = self._frame = allowed_plans(tables, limits)
        self._undercharged: list[JourneyWait | ExpressJourneys] = []
        objective.running_patterns(frame)
        if frame.settings.viewpoint != "operator":
            objective.section_minutes(frame)
            if frame.settings.waiting == "sparsest_section":
                sparsest_section_wait(frame)
            elif complete:
                JourneyWait(frame).add_flows()
                ExpressJourneys(frame).add_flows()
            else:
                self._undercharged = [JourneyWait(frame), ExpressJourneys(frame)]
        objective.least_cost(frame, tables.line)
        self.model: Any = frame.model

    def plan(self) -> Floats:
        return self._frame.plan()

    def reprice(self, line: Line) -> None:
        objective.least_cost(self._frame, line)

    def money(self, objective_value: float) -> float:
        model = self.model
        return objective_value / model.objective_scale.value + model.objective_constant.value

    def tighten(self, plan: Floats) -> bool:
        """Makes the model's cost of `plan` exact. False if it was already."""
        return sum(family.add_cuts(plan) for family in self._undercharged) > 0
