"""What the report adds to planning Bengaluru's day: python -m tests.benchmarks.report"""

import sys
import tempfile
from pathlib import Path

from .measure import Table, describe_machine, median_of, real_file, time_railbalance


def main():
    print(describe_machine("matplotlib", "jinja2"), end="\n\n")
    table, day = Table(), real_file("bengaluru/day.xlsx")
    if day is None:
        table.skip("Bengaluru's day")
        return table.missed
    with tempfile.TemporaryDirectory() as folder:
        command = ("plan", day, "--out", folder)
        without = median_of(3, lambda: time_railbalance(*command, "--no-report"))
        whole = median_of(3, lambda: time_railbalance(*command))
        size = (Path(folder) / "report.html").stat().st_size / 1e6
    added = whole.wall - without.wall
    table.add(
        "Bengaluru's day: time added", f"{added:.2f} s", "3 s", added <= 3, f"without: {without}"
    )
    table.add("Bengaluru's day: size", f"{size:.2f} MB", "2 MB", size <= 2)
    return table.missed


if __name__ == "__main__":
    sys.exit(main())
