from types import SimpleNamespace

from railbalance.runs.jobs.loading import load_line
from railbalance.solvers.plan.periods import solve_periods
from railbalance.solvers.plan.solution import Deadline, Solution


def test_a_period_that_ran_out_gets_the_time_that_others_left():
    periods, given = load_line("commuter", None, None, None).periods, []

    def search(tables, limits, deadline):
        given.append((tables.period.name, round(deadline.seconds_left(), -2)))
        return Solution(SimpleNamespace(objective=10 - len(given)), len(given) > 1, 0)

    solutions = solve_periods(periods, search, Deadline(1000), lambda *_: None)
    assert given == [("07:00", 500), ("08:00", 1000), ("07:00", 1000)]
    assert [(each.plan.objective, each.proven) for each in solutions] == [(7, True), (8, True)]
