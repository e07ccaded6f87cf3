"""The service that the other models assume."""

from ...data.errors import InputError
from ...models.plan.assessment import Assessment, current_plans
from ...solvers.plan.periods import solve_periods
from ...solvers.plan.solution import Deadline
from ...solvers.progress import Progress
from .loading import LoadedLine


def linked_plan(loaded: LoadedLine, progress: Progress) -> tuple[list[Assessment], str]:
    """A plan for each period, as the setting `linked_plan` says, and a note that says which."""
    if loaded.book.settings["linked_plan"] == "best":
        from ...solvers.plan.milp import ModelKeeper  # Only this branch needs Pyomo.

        solutions = solve_periods(loaded.periods, ModelKeeper(), Deadline(None), progress)
        note = "Trains run as in the best plan. For today's, set linked_plan to current."
        return [each.plan for each in solutions], note
    plans = current_plans(loaded.periods)
    faults = [each.dated(each.no_cost_reason) for each in plans if each.no_cost_reason]
    if faults or len(plans) < len(loaded.periods):
        why = faults[0] if faults else "current does not cover every period"
        message = f"linked_plan is current, but {why}. Mend that, or choose best."
        raise InputError([loaded.book.setting_problem("linked_plan", message)])
    return plans, "Trains run as in the current plan."
