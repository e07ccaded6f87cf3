"""Times 1,000 runs of `metro` on one core and on two, beside planning each from scratch."""

import json
import sys
from functools import partial

from railbalance.runs import plan
from tests.benchmarks.measure import Table, describe_machine, median_of, time_call, time_railbalance

GRID = ["--vary", "value_of_time=0.1:5:0.1", "--vary", "demand_factor=0.55:1.5:0.05"]


def main():
    print(describe_machine("pyomo", "highspy"), end="\n\n")
    table = Table()
    command = ["whatif", "metro", *GRID, "--json", "--jobs"]
    one, two = (median_of(3, partial(time_railbalance, *command, jobs)) for jobs in (1, 2))
    runs = json.loads(two.result)["runs"]
    assert runs == json.loads(one.result)["runs"]
    assert [run["status"] for run in runs] == ["optimal"] * 1000
    alone = time_call(lambda: [plan("metro", settings=run["changes"]) for run in runs[::20]])
    baseline = f"{20 * alone.wall:.3g} s for as many calls of `plan`"
    table.add("1,000 runs of `metro`, two processes", two, "30 s", two.wall <= 30, baseline)
    ratio = one.wall / two.wall
    table.add("two processes against one", f"{ratio:.2f}× faster", "1.6×", ratio >= 1.6, one)
    return table.missed


if __name__ == "__main__":
    sys.exit(main())
