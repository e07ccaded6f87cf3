"""The reliability of a network, its weak links and its best upgrades."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import pandas as pd

from ...data.changes.grid import Values, listed_values
from ...data.errors import InputError
from ...data.network.build import build_network
from ...data.network.variant import Variant
from ...data.reading import Source, read_book
from ...data.reading.labels import plain, quoted
from ...data.sheets.network import NETWORK
from ...models.network.frames import link_frame, node_frame
from ...models.network.needs import Effort
from ...models.network.questions import choose_question, positions
from ...models.network.result import NetworkResult
from ...solvers.network.upgrades import UpgradeSearch
from ...solvers.progress import Progress, no_progress
from ..sweeps.network_study import Study, quickest
from .loading import Overrides, record

Names = str | int | Iterable[str | int]
_MOST_PAIRED, _MOST_SWEPT = 200, 1000
_CURVE_SECONDS = 4


def network(
    source: Source,
    *,
    between: Names = (),
    all_nodes: bool = False,
    lines: Names = (),
    depots: Names = (),
    within: float | None = None,
    diversions: bool = False,
    any_terminus: bool = False,
    pairs: bool = False,
    importance: bool = False,
    time_curve: bool = False,
    without: Names = (),
    with_upgrades: Names = (),
    reliability: float | Values | None = None,
    hours: float | Values | None = None,
    target: float | None = None,
    budget: float | None = None,
    settings: Overrides = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: Progress | None = None,
) -> NetworkResult:
    """The chance that the nodes `between`, `all_nodes`, some `lines` or some `depots` are served.

    `without` removes links, groups or nodes, and `with_upgrades` makes upgrades. Several values of
    `reliability` (of every link) or `hours` are swept, and the first is the result's own. `target`
    or `budget` chooses upgrades. What would take more than `time_limit` seconds (60) or
    `memory_limit` megabytes (1,000) is estimated, with proven bounds.
    """
    started, progress = time.perf_counter(), progress or no_progress
    limits = {"target": (target, 1), "budget": (budget, math.inf)}
    limits |= {"time limit": (time_limit, math.inf), "memory limit": (memory_limit, math.inf)}
    for name, (value, most) in limits.items():
        _numbers(name, value, most)
    progress("Reading", 0, 1)
    book = read_book(source, NETWORK, settings)
    net = build_network(book)
    nodes, lines, depots, notes = _names(between), _names(lines), _names(depots), list(net.notes)
    if not (nodes or all_nodes or lines or depots):
        nodes = list(book.settings["between"])
        within = book.settings["within"] if within is None else within
    question = choose_question(
        net, nodes, all_nodes, lines, depots, None if pairs and len(nodes) != 2 else within
    )
    if (diversions and question.kind != "lines") or (any_terminus and question.kind != "depots"):
        raise InputError("--diversions goes with lines, and --any-terminus with depots.")
    question = replace(question, lenient=diversions or any_terminus)
    swept = {
        "reliability": _numbers("reliability", reliability, 1),
        "hours": _numbers("hours", book.settings["hours"] if hours is None else hours, math.inf),
    }
    swept = {name: values for name, values in swept.items() if values}
    changes = [dict(zip(swept, row, strict=True)) for row in product(*swept.values())]
    plain_network = replace(Variant(net), **changes[0])
    made = positions(_names(with_upgrades), [each.name for each in net.upgrades], "upgrade")
    now = plain_network.without(_names(without), notes).upgraded(net.upgrades[n] for n in made)
    before = plain_network if made or _names(without) else None
    choosing = target is not None or budget is not None
    now.check(*["minutes"] * (question.needs_minutes or within is not None), *["cost"] * choosing)
    if choosing and len(now.upgrades) == len(net.upgrades):
        raise InputError("A target or a budget needs candidates. List them on the sheet upgrades.")
    paired = _paired(question.nodes if nodes else range(len(net.nodes))) if pairs else ()

    effort = Effort(
        60 if time_limit is None else time_limit,
        1000 if memory_limit is None else memory_limit,
        book.settings["seed"],
    )
    study = Study(effort, progress)
    progress("Evaluating", 0, 1)
    chance = study.chance(now, question, importance)
    earlier = before and study.chance(before, question)
    tables = {
        "lines": study.lines(now, before),
        "depots": study.depots(now, before),
        "upgrades": study.upgrades(now, question, chance),
        "pairs": study.pairs(now, paired, within),
        "sweep": study.sweep(now, before, question, changes if len(changes) > 1 else []),
    }
    choice = None
    if choosing:
        progress("Choosing upgrades", 0, 1)
        search = UpgradeSearch(
            now, question, partial(study.chance, question=question), target, budget
        )
        choice = search.choose(study.seconds_left())
    tables["together"] = study.together(now, before)
    warnings = [*map(str, net.warnings), *_doubts(chance.reliability, chance.exact, study)]
    timed = time_curve and question.kind == "between"
    brief = Study(replace(effort, seconds=min(_CURVE_SECONDS, effort.seconds)), progress)
    tables["time_curve"] = brief.time_curve(now, question) if timed else pd.DataFrame()
    seed = effort.seed if study.any_estimate or brief.any_estimate else None
    return NetworkResult(
        question=question.words(net),
        terminals=tuple(net.nodes[node].name for node in question.nodes),
        reliability=chance.reliability,
        unreliability=chance.unreliability,
        exact=chance.exact,
        bounds=chance.bounds,
        interval=chance.interval,
        quickest_minutes=quickest(now, question.nodes) if question.kind == "between" else None,
        before=earlier and earlier.reliability,
        links=link_frame(now, chance),
        nodes=node_frame(now, chance),
        choice=choice,
        run=replace(
            record(book, started, ()),
            warnings=tuple(warnings),
            notes=(*notes, *_conditions(now)),
            seed=seed,
        ),
        **tables,
    )


def _names(given: Names) -> list[str]:
    return [
        plain(each)
        for each in (
            given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        )
    ]


def _numbers(name: str, given: float | Values | None, most: float) -> list[float]:
    numbers = []
    for each in () if given is None else listed_values(name, given, _MOST_SWEPT, option="--"):
        try:
            numbers.append(float(str(each)))
        except ValueError:
            numbers.append(math.nan)
        if not (0 <= numbers[-1] <= most and math.isfinite(numbers[-1])):
            allowed = "0 or more" if most == math.inf else f"from 0 to {most:g}"
            raise InputError(f"The {name} is {quoted(each)}. Give a number, {allowed}.")
    return numbers


def _paired(nodes: Sequence[int]) -> Sequence[int]:
    if len(nodes) > _MOST_PAIRED:
        raise InputError(f"--pairs takes at most {_MOST_PAIRED} nodes. Name some with --between.")
    return nodes


def _doubts(reliability: float, exact: bool, study: Study) -> Iterable[str]:
    if study.any_estimate:
        which = "Some further figures are estimates" if exact else "The reliability is an estimate"
        yield f"{which}: the exact method would pass --time-limit or --memory-limit."
    if exact and reliability == 0:
        yield "This cannot hold even when every part works that can. Look for a missing link."


def _conditions(now: Variant) -> Iterable[str]:
    network = now.network
    removed = [network.links[n].name for n in sorted(now.removed_links)]
    removed += [f"node {network.nodes[n].name}" for n in sorted(now.removed_nodes)]
    if removed:
        yield f"Removed: {'; '.join(removed)}."
    if now.upgrades:
        yield f"Upgrades made: {'; '.join(each.name for each in now.upgrades)}."
    if now.reliability is not None:
        yield f"Each link's reliability is {now.reliability}, unless an upgrade improves it."
    if now.hours is not None:
        yield f"Failure rates act for {now.hours:g} hours."
