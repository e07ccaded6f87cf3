"""Times the whole reproduce command, with its workbook and report."""

import sys
from tempfile import TemporaryDirectory

from .measure import Table, describe_machine, time_railbalance


def main():
    print(describe_machine("pyomo", "highspy", "matplotlib"), end="\n\n")
    table = Table()
    with TemporaryDirectory() as folder:
        ours = time_railbalance("reproduce", "--out", folder)
        one_plan = time_railbalance("plan", "metro", "--out", folder)
    figure = f"{ours}, {ours.peak_mb:.0f} MB"
    table.add("all five papers", figure, "60 s", ours.wall <= 60, f"`plan metro`: {one_plan}")
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
