"""Optima found beforehand with the plain section-by-section formulation."""

import pytest

from railbalance.runs import plan
from tests.lines import trains


def proven(source, total_cost):
    result = plan(source)
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(total_cost, abs=0.01)
    return result


def test_metro():
    rows = proven("metro", 2_638_850.34).plan
    assert trains_from(rows, "S01", "S04", "S11") == [13, 8, 5]
    assert trains_from(rows, "S21") == [6, 4, 2]


def test_commuter():
    rows = proven("commuter", 1_677_914.27).plan
    assert trains_from(rows, "Qidu", "Shulin") == [4, 4, 3, 3]


def test_bengaluru_peak(real):
    chosen = trains(proven(real / "bengaluru" / "peak.xlsx", 6_392_941.98))
    assert chosen[::2] == chosen[1::2] == (6, 0, 3, 7, 6, 2, 1, 3)


def test_bengaluru_day(real):
    assert len(proven(real / "bengaluru" / "day.xlsx", 66_444_634.88).period_costs) == 18


def trains_from(rows, *stations):
    return [n for each in stations for n in rows["trains_per_hour"][rows["from"] == each]]
