"""The choice of upgrades, against trying every set."""

import random
from itertools import combinations

import pandas as pd
import pytest

from railbalance.data.network.build import build_network
from railbalance.data.network.variant import Variant
from railbalance.data.reading import read_book
from railbalance.data.sheets.network import NETWORK
from railbalance.models.network.needs import Chance
from railbalance.models.network.questions import Question
from railbalance.runs import InfeasibleError, TimeLimitError, network
from railbalance.solvers.network.upgrades import UpgradeSearch
from tests.runs.network.test_questions import sheets


def random_case(seed, candidates=5):
    """Each project has a link of its own, so a set's network is easily written out."""
    rng = random.Random(seed)
    pairs = rng.sample(list(combinations("ABCDEFGH"[: 5 + candidates // 6], 2)), 4 + candidates)
    links = {
        pair: round(rng.uniform(0.5, 0.95), 2)
        for pair in [*zip("ABCDEFG", "BCDEFGH", strict=True), *pairs[candidates // 2 :]]
    }
    projects = [
        (pair, round(rng.uniform(0.6, 1), 2), rng.randint(0, 9)) for pair in pairs[:candidates]
    ]
    return links, projects


def link_sheet(links):
    return pd.DataFrame(
        [(*pair, p) for pair, p in links.items()], columns=["from", "to", "reliability"]
    )


def source(links, projects):
    rows = [(f"U{n}", cost, *pair, p) for n, (pair, p, cost) in enumerate(projects)]
    upgrades = pd.DataFrame(rows, columns=["upgrade", "cost", "from", "to", "reliability"])
    return {"links": link_sheet(links), "upgrades": upgrades}


@pytest.mark.parametrize("seed", range(5))
def test_the_choice_is_that_of_trying_every_set(seed):
    links, projects = random_case(seed)
    ask = {"between": ["A", "E"]}
    outcomes = [
        (
            sum(cost for *_, cost in chosen),
            network(
                {"links": link_sheet(links | {pair: p for pair, p, _ in chosen})}, **ask
            ).reliability,
        )
        for size in range(len(projects) + 1)
        for chosen in combinations(projects, size)
    ]
    for budget in (0, 6, 13):
        choice = network(source(links, projects), budget=budget, **ask).choice
        assert choice.proven and choice.best.cost <= budget
        assert choice.best.reliability == pytest.approx(max(r for c, r in outcomes if c <= budget))
        assert choice.best.reliability >= choice.weakest_first.reliability - 1e-12
    reliabilities = sorted(r for _, r in outcomes)
    for target in reliabilities[10::10]:
        choice = network(source(links, projects), target=target - 1e-9, **ask).choice
        assert choice.best.cost == min(c for c, r in outcomes if r >= target - 1e-9)
    with pytest.raises(InfeasibleError, match="no upgrades reach"):
        network(source(links, projects), target=reliabilities[-1] + 1e-6, **ask)


def test_it_beats_mending_the_weakest_link():
    case = sheets(upgrades="upgrade,cost,link,reliability | Weak,5,A - C,0.8 | Other,5,B - C,1")
    choice = network(case, between=["A", "C"], budget=5).choice
    assert (choice.best.upgrades, choice.weakest_first.upgrades) == (("Other",), ("Weak",))
    assert choice.best.reliability == pytest.approx(0.97)
    assert network(case, between=["A", "C"], target=0.97).choice.best.upgrades == ("Other",)


def test_a_project_may_reroute_a_line_over_its_new_link():
    case = sheets(
        lines="line,stops | L,A;B;C",
        upgrades="upgrade,cost,link,from,to,reliability,minutes,line,links"
        " | Tunnel,3,Tube,A,C,0.99,1,, | Tunnel,,,,,,,L,Tube | Worse,0,,,,,,L,A - C",
    )
    assert network(case, budget=3).choice.best.upgrades == ("Tunnel",)
    line = network(case, with_upgrades="tunnel").lines.iloc[0]
    assert (line["without_diversions"], line["minutes"], line["minutes_before"]) == (0.99, 1, 4)


def test_beyond_15_candidates_it_says_what_is_not_proven():
    choice = network(
        source(*random_case(0, 17)), between=["A", "H"], budget=20, time_limit=0
    ).choice
    assert not choice.proven and "may not be best" in choice.proof


def test_a_target_and_a_budget_must_both_be_met():
    case = sheets(upgrades="upgrade,cost,link,reliability | Weak,4,A - C,0.8 | Other,5,B - C,1")
    ask = {"between": ["A", "C"], "target": 0.96}  # They give 0.944 and 0.97.
    assert network(case, budget=9, **ask).choice.best.upgrades == ("Other",)
    with pytest.raises(InfeasibleError, match="within a budget of 4"):
        network(case, budget=4, **ask)


def search_on_estimates(tried, target=None, budget=None):
    """Today's network is exact. Each of 15 upgrades, at a cost of 1, adds about n / 1000."""
    links = {(f"N{n}", f"N{n + 1}"): 0.5 for n in range(15)}
    net = build_network(read_book(source(links, [(pair, 0.9, 1) for pair in links]), NETWORK))
    gains = {f"U{n}": n / 1000 for n in range(15)}

    def chance(variant):
        tried.append(variant)
        value = 0.5 + sum(gains[each.name] for each in variant.upgrades)
        span = (value - 0.05, value + 0.05) if variant.upgrades else None
        return Chance(value, 1 - value, span, span)

    return UpgradeSearch(Variant(net), Question("all"), chance, target, budget, gains)


def test_on_estimates_the_search_stops_in_time_with_the_likeliest_choice():
    tried = []
    choice = search_on_estimates(tried, budget=3).choose(seconds=-1)
    assert choice.best.upgrades == ("U12", "U13", "U14") and not choice.proven
    assert len(tried) < 10


def test_an_estimate_does_not_prove_a_target_out_of_reach():
    # All together give about 0.605, and at most 0.655.
    with pytest.raises(TimeLimitError, match="do not rule it out"):
        search_on_estimates([], target=0.62).choose(seconds=60)
    with pytest.raises(InfeasibleError):
        search_on_estimates([], target=0.7).choose(seconds=60)


def test_a_small_gain_is_not_lost_in_the_noise_of_estimates():
    """In the bridge A, B, C, D with links at 0.5, importance is 3/8 outside and 1/8 inside."""
    bridge = dict.fromkeys(map(tuple, ("AB", "AC", "BC", "BD", "CD")), 0.5)
    case = source(bridge, [("AB", 0.500001, 1), ("BC", 0.500001, 1), ("AD", 0.000001, 1)])
    result = network(case, between=["A", "D"], memory_limit=0)
    assert not result.exact and not result.upgrades["exact"].any()
    gains = dict(zip(result.upgrades["upgrade"], result.upgrades["gain"] * 1e6, strict=True))
    assert gains == pytest.approx({"U0": 3 / 8, "U1": 1 / 8, "U2": 1 / 2}, abs=0.04)
