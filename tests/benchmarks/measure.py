"""What the benchmarks share: timing, finding real data, and the table of figures."""

import json
import os
import platform
import subprocess
import sys
import time
from importlib.metadata import version
from statistics import median
from typing import Any, NamedTuple

from tests.conftest import REAL_DATA

# A child's peak memory starts from its parent's, so a bare interpreter starts the command.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
wall = time.perf_counter() - start
if done.returncode:
    sys.exit(f"exit code {done.returncode}: {done.stderr}")
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([done.stdout, wall, used.ru_utime + used.ru_stime, peak / 1e6]))
"""


class Timing(NamedTuple):
    result: Any
    wall: float
    cpu: float
    peak_mb: float | None = None

    def __str__(self):
        return f"{self.wall:.3g} s (CPU {self.cpu:.3g} s)"


def time_call(function, *arguments, **keywords):
    wall, cpu = time.perf_counter(), time.process_time()
    result = function(*arguments, **keywords)
    return Timing(result, time.perf_counter() - wall, time.process_time() - cpu)


def time_command(*command):
    """The result is its standard output. Needs Linux or macOS."""
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(launch, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed: {done.stderr}")
    return Timing(*json.loads(done.stdout))


def time_railbalance(*arguments):
    return time_command(sys.executable, "-m", "railbalance.runs", *arguments)


def median_of(repeats, measure):
    """Calls `measure` for each timing. Keeps the median times and the highest peak memory."""
    runs = [measure() for _ in range(repeats)]
    peak = max((run.peak_mb for run in runs if run.peak_mb is not None), default=None)
    wall, cpu = median(run.wall for run in runs), median(run.cpu for run in runs)
    return Timing(runs[-1].result, wall, cpu, peak)


def real_file(name):
    """The path of an operator's file, or None where the folder of real data is absent."""
    return REAL_DATA / name if REAL_DATA.is_dir() else None


def describe_machine(*packages):
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    system = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    return f"{system}; Python {platform.python_version()}, {versions}"


class Table:
    """Prints Markdown a row at a time, so that a long run shows its progress."""

    def __init__(self):
        self.missed = False
        self._print("what", "figure", "baseline", "target", "result")
        self._print(*["---"] * 5)

    def add(self, what, figure, target, met, baseline=""):
        """`met` is None when the run cannot tell."""
        verdict = "not shown" if met is None else "met" if met else "**missed**"
        self.missed |= met is not None and not met
        self._print(what, figure, baseline, target, verdict)

    def skip(self, what):
        self._print(what, "", "", "", "skipped: set RAILBALANCE_REAL_DATA")

    @staticmethod
    def _print(*cells):
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
