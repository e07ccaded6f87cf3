"""Scenarios against enumeration, closed forms and the policy's expectation."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from railbalance.data.errors import InputError
from railbalance.data.maintenance.build import build_maintenance, read_maintenance
from railbalance.data.maintenance.types import Asset, Chain, Cost, Family
from railbalance.runs.sweeps import maintenance_scenarios
from railbalance.solvers.maintenance import scenarios
from railbalance.solvers.maintenance.policy import best_policy
from railbalance.solvers.maintenance.sampling import cost_quantiles
from tests.assets import random_problem
from tests.runs.sweeps.test_spreading import cluster  # noqa: F401


def policies(problem):
    return [best_policy(problem, family) for family in problem.families]


def run(problem, count=4000, **options):
    return maintenance_scenarios.run_scenarios(problem, policies(problem), count=count, **options)


def with_costs(problem, change):
    family = problem.families[0]
    costs = tuple(change(number, cost) for number, cost in enumerate(family.costs))
    return replace(problem, families=(replace(family, costs=costs),))


def assert_same(ours, theirs):
    for name in ("costs", "variants", "unlisted", "measures", "budget"):
        assert_frame_equal(getattr(ours, name), getattr(theirs, name), check_exact=True)


def gamble(known=True, steps=1, price=12.0, **changes):
    """`none` costs 10 for sure, and M1 between `price` − 12 and `price` + 12."""
    costs = (
        Cost(0, np.array([[True, False]]), 10, 10, 10),
        Cost(0, np.array([[False, True]]), price, price - 12, price + 12, mode=price, known=known),
    )
    family = Family(None, Chain(np.ones((2, 1, 1)), np.ones((2, 1, 1, 1))), costs)
    plain = {"discounts": (0, 0, 0), "final_costs": np.zeros(1), "families": (family,)}
    plain["assets"] = (Asset("A", 0, 0, 1),)
    return replace(random_problem(0, 1, 1, 2, steps), **plain | changes)


def solved_by_hand(problem, experiment, scenario):
    """One scenario's cost and measures, by plain recursion on the same draws."""
    family, asset, (group,) = problem.families[0], problem.assets[0], experiment.groups
    chain, width, measures = family.chain, len(problem.conditions), range(len(problem.measures))
    one, shape = range(scenario, scenario + 1), (problem.steps, problem.states, len(measures))
    draws = experiment.sampler.draws(0, np.prod(shape), one).reshape(shape)
    drawn = {
        cost: cost_quantiles(cost, 4, experiment.sampler.draws(stream, problem.steps, one)[0])
        for _, stream, cost in group.uncertain
    }

    def paid(step, state, measure, deciding):
        return sum(
            (cost.mean if deciding and not cost.known else drawn[cost][step])
            / (1 + problem.discounts[cost.payer]) ** (step * problem.step_years + year)
            for cost in family.costs
            if cost.applies[state, measure]
            for year in range(problem.step_years if cost.yearly else 1)
        )

    def row(state, measure):
        classes = chain.classes[measure, state // width]
        return (classes[:, None] * chain.conditions[measure, :, state % width]).ravel()

    def outcome(step, state, measure):
        return int((row(state, measure).cumsum() <= draws[step, state, measure]).sum())

    def rest(step, state, measure):
        if problem.effects_known[measure]:
            return best(step + 1, outcome(step, state, measure))[0]
        return sum(p * best(step + 1, to)[0] for to, p in enumerate(row(state, measure)) if p)

    @cache
    def best(step, state):
        if step == problem.steps:
            return problem.final_costs[state % width] / (
                1 + problem.discounts[0]
            ) ** problem.years, 0
        allowed = (each for each in measures if chain.allowed[state, each])
        return min(
            (paid(step, state, each, True) + rest(step, state, each), each) for each in allowed
        )

    def walk(choose):
        state, total, names = asset.state, 0, ()
        for step in range(problem.steps):
            measure = choose(step, state)
            if not chain.allowed[state, measure]:
                return np.inf, ()
            total, names = (
                total + paid(step, state, measure, False),
                (*names, problem.measures[measure]),
            )
            state = outcome(step, state, measure)
        return asset.size * (total + best(problem.steps, state)[0]), names

    if all(problem.effects_known) and all(cost.known for cost in family.costs):
        plans = product(measures, repeat=problem.steps)
        found = (walk(lambda step, _, plan=plan: plan[step]) for plan in plans)
        return min(found, key=lambda each: each[0])
    return walk(lambda step, state: best(step, state)[1])


@pytest.mark.parametrize("seed", range(12))
def test_each_scenario_matches_enumeration_or_recursion(seed):
    problem = random_problem(seed, classes=2, step_years=1 + seed % 2, spread=20)
    if seed >= 4:
        problem = with_costs(problem, lambda n, cost: replace(cost, known=(n + seed) % 3 > 0))
        problem = replace(problem, effects_known=tuple(bool(seed >> bit & 1) for bit in range(3)))
    sampling = "random" if seed % 3 else "latin_hypercube"
    ours = run(problem, 15, sampling=sampling, seed=seed)
    experiment = scenarios.prepare(problem, policies(problem), 15, sampling, seed)
    totals, paths = zip(*(solved_by_hand(problem, experiment, n) for n in range(15)), strict=True)
    assert list(ours.costs.total) == pytest.approx(totals)
    shares = {path: times / 15 for path, times in Counter(paths).items()}
    assert dict(zip(ours.variants.measures, ours.variants.probability, strict=True)) == shares
    for year, measure, chance in ours.measures.itertuples(index=False):
        assert chance == pytest.approx(
            np.mean([p[year // problem.step_years] == measure for p in paths])
        )


@pytest.mark.parametrize("sampling", ["latin_hypercube", "random"])
@pytest.mark.parametrize("seed", range(4))
def test_the_policy_costs_its_expectation_and_never_beats_foresight(seed, sampling):
    problem = random_problem(seed, 5, 3, 3, 6, step_years=2, assets=4, reach=4, spread=9)
    other = random_problem(seed + 9, 5, 3, 3, spread=3).families
    assets = (*problem.assets, Asset("Elsewhere", 2, 3, 2.0))
    problem = replace(problem, families=problem.families * 2 + other, assets=assets)
    ours, rules = run(problem, sampling=sampling, seed=seed), policies(problem)
    expected = sum(each.size * rules[each.family].values[0, each.state] for each in assets)
    assert abs(ours.policy_mean - expected) < 4 * ours.costs.policy_total.sem()
    assert (ours.costs.total <= ours.costs.policy_total + 1e-8).all()
    assert ours.foresight_value > 0


def test_three_steps_costs_300():
    ours = run(build_maintenance(read_maintenance("three-steps")), 10).to_dict()
    assert (ours["mean"], ours["policy_mean"]) == (300, 300)
    assert [(len(each["measures"]), each["probability"]) for each in ours["variants"]] == [(3, 1)]


def test_sequences_too_rare_to_rank_are_called_examples():
    for steps, rare in ((2, False), (40, True)):
        assert any("only examples" in note for note in run(gamble(steps=steps)).notes) == rare


def test_with_nothing_known_a_scenario_follows_the_policy():
    problem = with_costs(random_problem(1, spread=9), lambda _, cost: replace(cost, known=False))
    ours = run(replace(problem, effects_known=(False,) * 3))
    assert ours.foresight_value == 0 < ours.standard_error
    assert not ours.notes


def test_a_known_price_gives_the_closed_form():
    ours = run(gamble())
    # The price is below x ≤ 12 with chance x²/288, so foresight saves its integral up to 10.
    assert ours.foresight_value == pytest.approx(1000 / 864, abs=1e-3)
    assert list(ours.variants.measures) == [("none",), ("M1",)]
    cheap = ours.variants.iloc[1]
    assert cheap.probability == pytest.approx(100 / 288, abs=1 / 4000)
    spread = [20 / 3, *(10 * share**0.5 for share in (0.05, 0.5, 0.95))]
    assert list(cheap[["mean_cost", "low", "median", "high"]]) == pytest.approx(spread, abs=0.02)
    bands = ours.budget.loc[0, ["p05", "p25", "p50", "policy_p05"]]
    assert list(bands) == pytest.approx([14.4**0.5, 72**0.5, 10, 10], abs=0.02)


def test_an_unknown_price_is_chosen_by_its_mean_and_drawn_afresh_each_step():
    ours = run(gamble(known=False, steps=4, price=9))
    assert list(ours.variants.measures) == [("M1",) * 4]
    assert ours.mean == pytest.approx(36, abs=0.01)
    assert ours.costs.total.var() == pytest.approx(4 * 24, rel=0.06)


def test_spending_is_the_operators_undiscounted_and_repeats_if_yearly():
    problem = gamble(steps=2, step_years=2, discounts=(0.1, 0, 0), assets=(Asset("A", 0, 0, 3),))
    always = np.ones((1, 2), bool)
    costs = (
        Cost(0, always, 5, 5, 5),
        Cost(0, always, 2, 2, 2, yearly=True),
        Cost(1, always, 9, 9, 9),
    )
    ours = run(replace(problem, families=(replace(problem.families[0], costs=costs),)), 3)
    assert list(ours.budget["mean"]) == list(ours.budget.policy_p95) == [21, 6, 21, 6]
    operator = 21 + 6 / 1.1 + 21 / 1.1**2 + 6 / 1.1**3
    assert list(ours.costs.iloc[0]) == pytest.approx([operator, 54, 0, *[operator + 54] * 2])


def test_ties_go_to_the_first_measure():
    def tied(number, cost):
        return (
            replace(cost, applies=np.ones((1, 2), bool))
            if number
            else replace(cost, mean=0, low=0, high=0)
        )

    assert list(run(with_costs(gamble(steps=2), tied)).variants.measures) == [("none", "none")]


def test_prices_are_shared_between_climates():
    problem = gamble()
    copy = with_costs(problem, lambda _, cost: replace(cost)).families
    problem = replace(problem, families=problem.families + copy)
    both = run(replace(problem, assets=(*problem.assets, Asset("B", 1, 0, 2))))
    assert list(both.costs.total) == pytest.approx(list(3 * run(problem).costs.total))


@pytest.mark.parametrize(("known", "mean"), [(True, 3), (False, 10)])
def test_a_forbidden_end_is_risked_only_when_the_outcome_is_seen(known, mean):
    moves = np.array([[[[0.7, 0.3], [0, 1]]], [[[1, 0], [1, 0]]]])
    repair = Cost(0, np.array([[False, True]] * 2), 10, 10, 10)
    problem = gamble(
        conditions=("good", "bad"),
        families=(Family(None, Chain(np.ones((2, 1, 1)), moves), (repair,)),),
        final_costs=np.array([0, np.inf]),
        effects_known=(known, True),
    )
    ours = run(problem)
    assert (ours.mean, ours.policy_mean) == pytest.approx((mean, 10))
    with pytest.raises(InputError, match="forbidden end"):
        run(replace(problem, final_costs=np.full(2, np.inf)))


def test_what_is_left_out_is_stated():
    ours = run(random_problem(2, steps=9, assets=53, spread=30), 300)
    listed = ours.variants.groupby("asset", sort=False).probability.sum()
    assert list(listed + ours.unlisted.set_index("asset").probability) == pytest.approx([1] * 50)
    assert ours.unlisted.variants.min() > 0
    assert any("50 largest of the 53" in note for note in ours.notes)


@pytest.fixture
def in_small_blocks(monkeypatch):
    monkeypatch.setattr(maintenance_scenarios, "_BLOCK_SCENARIOS", 70)
    return random_problem(5, 4, 2, assets=3, spread=9)


def test_results_depend_on_the_seed_alone(in_small_blocks):
    alone = run(in_small_blocks, 500, jobs=1)
    assert_same(alone, run(in_small_blocks, 500))
    assert_same(alone, run(in_small_blocks, 500, jobs=2))
    assert alone.mean != run(in_small_blocks, 500, seed=1).mean


def test_a_cluster_gives_the_same_results(in_small_blocks, cluster):  # noqa: F811
    assert_same(run(in_small_blocks, 500, jobs=1), run(in_small_blocks, 500, scheduler=cluster[0]))


def test_plain_python_and_machine_code_agree(monkeypatch):
    problem = random_problem(3, 4, 2, spread=9)
    plain = run(problem, 20)
    monkeypatch.setattr(scenarios, "_PLAIN_PYTHON_WORK", 0)
    assert_same(plain, run(problem, 20))


@pytest.mark.parametrize(
    "options", [{"count": 0}, {"count": 10**9}, {"seed": -1}, {"sampling": "sobol"}, {"jobs": 0}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="Give "):
        run(gamble(), **options)
