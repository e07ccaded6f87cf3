"""Times the reader on large demand tables and on small files that claim to be huge."""

import argparse
import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from tests.data.reading.oversized import readable, refused

from .generated import long_line
from .measure import Table, describe_machine, time_command, time_railbalance

_TIMED = """
import json, sys, time
import pandas as pd
from railbalance.data.cases import CASES
from railbalance.data.errors import InputError
from railbalance.data.reading import read_book
from tests.data.reading.oversized import SCHEMA
path, start = sys.argv[1], time.perf_counter()
try:
    result = {}
except InputError as error:
    result = str(error)
print(json.dumps([result, time.perf_counter() - start]))
"""
_DEMAND = "read_book(path, CASES['metro'].schema).tables['demand'].frame.passengers.sum()"
_ITEMS = "read_book(path, SCHEMA).tables['items'].frame.to_numpy().tolist()"


def timed(expression, path):
    """In a new process, for its peak memory. The time leaves out start-up."""
    run = time_command(sys.executable, "-c", _TIMED.format(expression), path)
    return *json.loads(run.result), run.peak_mb


def time_demand(path, total):
    read, seconds, peak = timed(_DEMAND, path)
    if isinstance(read, str) or not np.isclose(read, total, rtol=1e-9):
        raise RuntimeError(f"{path.name}: read {read}, expected {total}")
    return seconds, peak


def from_csv(table, folder, rows, decimals):
    sheets = long_line(1001)
    demand = sheets["demand"] = sheets["demand"].iloc[:rows].copy()
    numbers = np.random.default_rng(0).permutation(rows) + 1
    demand["passengers"] = numbers / 10**7 if decimals else numbers % 9 + 1
    for name, frame in sheets.items():
        style = "%.7f" if name == "demand" else None
        frame.to_csv(folder / f"{name}.csv", index=False, float_format=style)
    seconds, peak = time_demand(folder, demand["passengers"].sum())
    if rows == 10**6:
        what = f"1,000,000 CSV rows, {'distinct decimals' if decimals else 'whole numbers'}"
        peer = f"{timed('len(pd.read_csv(path))', folder / 'demand.csv')[1]:.2f} s"
        whole = time_railbalance("check", folder)
        for part, wall, mb in (("reading", seconds, peak), ("`check`", whole.wall, whole.peak_mb)):
            met = wall <= 5 and mb <= 1000
            table.add(f"{what}: {part}", f"{wall:.2f} s, {mb:.0f} MB", "5 s, 1 GB", met, peer)
    return seconds


def from_matrix(table, folder):
    sheets = long_line(300)
    demand = sheets.pop("demand")
    path = folder / "matrix.xlsx"
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
        matrix = demand.pivot(index="origin", columns="destination", values="passengers")
        matrix.to_excel(writer, sheet_name="demand")
    seconds, _ = time_demand(path, demand["passengers"].sum())
    peer = f"{timed('len(pd.read_excel(path, sheet_name=None))', path)[1]:.2f} s"
    table.add("300 × 300 matrix, .xlsx", f"{seconds:.2f} s", "1 s", seconds <= 1, peer)


def speed(table, folder):
    from_csv(table, folder, 10**6, decimals=False)
    times = [from_csv(table, folder, rows, decimals=True) for rows in (250_000, 500_000, 10**6)]
    figure = ", ".join(f"{each:.2f} s" for each in times)
    table.add(
        "250,000, 500,000, 1,000,000 rows", figure, "last ≤ 5× first", times[2] <= 5 * times[0]
    )
    from_matrix(table, folder)


def limits(table, folder):
    cases = {name: (build, r"^\[\['A', 7.0\]\]$") for name, build in readable(10**6).items()}
    for name, (build, expected) in (cases | refused(megabytes=1990)).items():
        result, seconds, peak = timed(_ITEMS, build(folder))
        if not re.search(expected, str(result)):
            raise RuntimeError(f"{name}: {result}")
        figure = f"{'read' if name in cases else 'refused'}, {seconds:.2f} s, {peak:.0f} MB"
        table.add(name, figure, "5 s, 500 MB", seconds <= 5 and peak <= 500)


def main():
    parts = {"speed": speed, "limits": limits}
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.reading", description=__doc__)
    parser.add_argument("--only", choices=parts, help="run one half")
    only = parser.parse_args().only
    print(describe_machine("pandas", "python-calamine"), end="\n\n")
    table = Table()
    for name in [only] if only else parts:
        with TemporaryDirectory() as folder:
            parts[name](table, Path(folder))
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
