"""The choice of upgrades, against trying every set."""

import random
from itertools import combinations

import pandas as pd
import pytest

from railbalance.runs import InfeasibleError, network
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
