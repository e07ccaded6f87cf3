"""Ctrl-C, a full disk and a closed pipe, each in a real process."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

# The child signals itself, so that the moment does not depend on the machine's speed.
CTRL_C = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def press(): os.kill(os.getpid(), signal.SIGINT)
def press_at(event, ending):
    pending = [True]
    def hook(name, details):
        if name == event and str(details[0]).endswith(ending) and pending:
            pending.clear()
            press()
    sys.addaudithook(hook)
"""
MOMENTS = {
    "importing typer": "press_at('import', 'typer')",
    "importing pandas": "press_at('import', 'pandas')",
    "inside a compiled import": "press_at('import', 'pandas._libs.tslibs.nattype')",
    "solving": "import highspy; run = highspy.Highs.run\n"
    "highspy.Highs.run = lambda self: (press(), run(self))[1]",
    "saving": "press_at('os.rename', '.xlsx')",
}


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "results.xlsx").write_text("earlier")
    return tmp_path / "out" / "results.xlsx"


def run_plan(earlier, *words, first="", stdout=subprocess.PIPE):
    folder = earlier.parent.parent
    (folder / "sitecustomize.py").write_text(first)
    return subprocess.run(
        [sys.executable, "-B", "-m", "railbalance.runs", "plan", "metro", "--out", "out", *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder), "TMPDIR": str(folder), "PYTHONUNBUFFERED": ""},
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        timeout=60,
        check=False,
    )


def is_intact(earlier):
    return list(earlier.parent.iterdir()) == [earlier] and earlier.read_bytes() == b"earlier"


@pytest.mark.parametrize("moment", MOMENTS)
def test_ctrl_c(earlier, moment):
    child = run_plan(earlier, first=CTRL_C + MOMENTS[moment])
    assert "Traceback" not in child.stderr
    assert child.returncode == 130
    assert is_intact(earlier)


def test_a_disk_that_fills(earlier):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))"
    child = run_plan(earlier, first=limit)
    assert "cannot be written: File too large" in child.stderr
    assert "Traceback" not in child.stderr
    assert child.returncode == 2
    assert is_intact(earlier)
    assert not list(earlier.parent.parent.glob("railbalance-*"))


def test_a_full_disk_under_the_printed_output(earlier):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    with (earlier.parent.parent / "printed.json").open("w") as file:
        child = run_plan(earlier, "--json", "--no-report", first=limit, stdout=file)
    assert "The output cannot be written" in child.stderr
    assert (child.returncode, "Traceback" in child.stderr) == (2, False)


@pytest.mark.parametrize("words", [[], ["--json"]])
def test_a_closed_pipe_still_saves_the_results(earlier, words):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        child = run_plan(earlier, *words, "--no-report", stdout=pipe)
    assert (child.returncode, "Error" in child.stderr) == (0, False)
    assert earlier.read_bytes().startswith(b"PK")
