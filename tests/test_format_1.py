"""Workbooks of format version 1, which every later release must open with the same results.

Neither they nor results.json may be rewritten. A result may gain keys; wording is not held.
"""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "format_1"
RESULTS = json.loads((FOLDER / "results.json").read_text(encoding="utf-8"))


def assert_kept(then, now, place):
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{place}.{key} is gone"
            assert_kept(value, now[key], f"{place}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for number, pair in enumerate(zip(then, now, strict=True)):
            assert_kept(*pair, f"{place}[{number}]")
    else:
        assert now == (pytest.approx(then, rel=1e-6) if isinstance(then, float) else then), place


@pytest.mark.parametrize("command", RESULTS)
def test_the_results_are_the_same(cli, command):
    name, file, *options = command.split()
    found = json.loads(cli(name, FOLDER / file, *options, "--json").stdout)
    assert_kept(RESULTS[command], found, command)


def test_every_workbook_is_used():
    assert {each.name for each in FOLDER.glob("*.xlsx")} == {each.split()[1] for each in RESULTS}
