"""A line workbook as a network, on made-up cases small enough to work out here."""

import json
from dataclasses import replace
from math import exp

import numpy as np
import pandas as pd
import pytest

from railbalance.data.line.types import Capacity, Incident
from railbalance.data.network.from_line import line_network
from railbalance.data.reading import read_book
from railbalance.data.sheets.network import NETWORK_ON_LINE
from railbalance.runs import InputError, check, network
from railbalance.runs.jobs.loading import load_line

# Both ways: 4 trains an hour, 0.01 blockages a train-hour, half an hour each.
AB, BC = exp(-0.01 * 8 * 6 / 60 * 0.5), exp(-0.01 * 8 * 12 / 60 * 0.5)
CUT_OFF = 100 * (1 - AB) + 300 * (1 - AB * BC)
CHORD = ["upgrade cost from to reliability minutes", ("Chord", 5, "A", "C", 0.9, 9)]


def railway(**changes):
    sheets = {
        "settings": ["setting value", ("value_of_time", 10), ("cost_per_train_km", 1)],
        "sections": ["from to km minutes capacity", ("A", "B", 5, 6, 20), ("B", "C", 9, 12, 20)],
        "patterns": ["pattern from to min max", ("Main", "A", "C", 4, 4)],
        "demand": ["origin destination passengers", ("A", "B", 100), ("C", "A", 300)],
        "incidents": ["incident rate minutes", ("Failure", 0.01, 30)],
    } | changes
    sheets["settings"] = [*sheets["settings"], ("train_capacity", 1000)]
    return {n: pd.DataFrame(s[1:], columns=s[0].split()) for n, s in sheets.items() if s}


def reliabilities(result):
    return dict(zip(result.links["link"], result.links["reliability"], strict=True))


def noted(result, words):
    return any(words in note for note in result.run.notes)


def test_share_and_ranking():
    result = network(railway(), importance=True)
    assert reliabilities(result) == pytest.approx({"A - B": AB, "B - C": BC}, rel=1e-13)
    printed = json.loads(json.dumps(result.to_dict()))
    assert printed["reliability"] == pytest.approx(1 - CUT_OFF / 400, rel=1e-13)
    assert (printed["passengers"], printed["passengers_cut_off"]) == pytest.approx((400, CUT_OFF))
    if_failed = np.array([100 + 300 * BC, 300 * AB])
    assert result.links["cut_off_if_failed"].tolist() == pytest.approx(if_failed)
    assert result.links["cut_off_expected"].tolist() == pytest.approx(if_failed * [1 - AB, 1 - BC])
    assert noted(result, "best plan")


def test_fixed_trains_count_and_only_where_nothing_passes():
    book = railway(
        fixed_trains=["from to trains_per_hour", ("B", "A", 3)],
        incidents=["incident rate minutes effect", ("Fault", 0.01, 30, "slow")],
        incident_capacity=[
            "from to effect capacity",
            *[("A", "B", "slow", 9), ("B", "A", "slow", 0), ("B", "C", "slow", 9)],
        ],
    )
    expected = {"A - B": exp(-0.01 * 7 * 0.1 * 0.5), "B - C": 1}
    assert reliabilities(network(book)) == pytest.approx(expected, rel=1e-13)


def test_a_rate_by_the_clock_counts_once_and_a_derived_blockage_counts():
    line = load_line(railway(), None, None).line
    endless = Capacity(np.full(4, np.nan), np.full((4, 1, 1), 1e15))
    rate = np.array([0.002 * ("A" in (s.start, s.end)) for s in line.sections])
    line = replace(line, incidents=(*line.incidents, Incident("Hit", 90, rate, (endless,), True)))
    book = read_book(railway(), NETWORK_ON_LINE)
    links = line_network(book, line, [(line.periods[0], np.full(4, 4.0))]).links
    assert [1 - link.failure for link in links] == pytest.approx([AB * exp(-0.003), BC], rel=1e-13)


def test_periods_are_weighted_by_their_passengers():
    book = railway(
        demand=[
            "origin destination passengers period",
            ("A", "B", 300, "am"),
            ("A", "B", 100, "pm"),
        ],
        fixed_trains=["from to trains_per_hour period", ("A", "B", 4, "am")],
    )
    for period, trains, passengers in ((None, 11, 400), ("am", 12, 300), ("pm", 8, 100)):
        result = network(book, period=period)
        assert result.reliability == pytest.approx(exp(-0.01 * trains * 0.05), rel=1e-13)
        assert result.passengers == passengers


def test_a_section_without_trains_is_no_detour():
    book = railway()
    book["sections"].loc[2] = ("A", "C", 50, 60, 20)
    result = network(book)
    assert result.passengers_cut_off == pytest.approx(CUT_OFF)
    assert noted(result, "not links: A - C")


def test_upgrades_are_valued_in_passengers():
    book = railway(upgrades=[*CHORD, ("Renewal", 3, "A", "B", 1, None)])
    with_chord = 100 * (1 - AB) * (1 - 0.9 * BC) + 300 * (1 - AB * BC) * 0.1
    saved = network(book).upgrades["passengers_saved"].tolist()
    assert saved == pytest.approx([CUT_OFF - with_chord, CUT_OFF - 300 * (1 - BC)])
    assert network(book, with_upgrades="Chord").passengers_cut_off == pytest.approx(with_chord)
    assert network(book, budget=4).choice.best.upgrades == ("Renewal",)
    assert network(book, target=0.998).choice.best.upgrades == ("Chord",)
    assert network(book, without="B - C").passengers_cut_off == pytest.approx(400 - 100 * AB)


def test_the_other_questions_and_sheets():
    book = railway(
        nodes=["node reliability", ("c", 0.9)],
        lines=["line stops", ("Short", "A; B")],
        depots=["depot termini", ("B", "C")],
        coordinates=["station latitude longitude", ("A", 0, 1), ("B", 0, 2), ("C", 0, 4)],
    )
    result = network(book)
    assert result.reliability == pytest.approx((100 * AB + 300 * AB * BC * 0.9) / 400)
    assert result.nodes["x"].tolist() == [1, 2, 4]
    assert network(book, lines="Short").reliability == pytest.approx(AB)
    assert network(book, depots="B").reliability == pytest.approx(BC * 0.9)
    timed = network(book, between=["A", "C"], within=18)
    assert timed.reliability == pytest.approx(AB * BC * 0.9) and timed.passengers is None


def test_it_says_when_nothing_blocks():
    rows = [(a, b, 4, 0.5) for a, b in ("AB", "BA")]
    result = network(railway(incidents=None, delays=["from to trains incident_minutes", *rows]))
    assert result.reliability == 1
    assert noted(result, "No incident blocks") and noted(result, "only source")


def test_links_win():
    book = railway(links=["from to reliability", ("X", "Y", 0.7)])
    result = network(book)
    assert result.reliability == pytest.approx(0.7) and noted(result, "sections and demand")
    with pytest.raises(InputError, match="--period"):
        network(book, period="am")


@pytest.mark.parametrize("job", [check, network])
@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ({"nodes": ["node", ("Z",)]}, "nodes.*A2"),
        ({"lines": ["line stops", ("L", "A; C")]}, "no link joins A and C"),
        ({"upgrades": ["upgrade from to", ("U", "A", "C")]}, "has no reliability"),
    ],
)
def test_faults_in_the_network_sheets(job, sheet, words):
    with pytest.raises(InputError, match=words):
        job(railway(**sheet))


def test_a_real_day(real):
    result = network(real / "bengaluru/day.xlsx", reliability=0.999, period="08:00")
    line = load_line(real / "bengaluru/day.xlsx", None, None, "08:00").periods[0]
    # On a tree, a trip over k sections is cut off with a chance a little under k in 1,000.
    assert 0.98 < result.passengers_cut_off / (line.loads.sum() / 1000) < 1
