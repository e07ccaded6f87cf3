"""The chance that all of a set of needs hold at once, by the quickest method that fits."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...data.arrays import Floats
from ...data.network.graph import Graph
from ...models.network.needs import Chance, Effort, Need, TooHardError
from .connectivity import connected
from .core import any_fails, find_core, product_of_others
from .diagrams.build import build
from .estimates.estimate import estimate
from .paths import Router, critical_without, named_parts, part_failures, parts_where

_SECONDS_FOR_BOUNDS = 1.0
_ROUNDING = 1e-13


def evaluate(
    graph: Graph,
    needs: Sequence[Need],
    *,
    importance: bool = False,
    effort: Effort = Effort(),  # noqa: B008 (it is frozen)
    say: Callable[[str], None] = lambda text: None,
) -> Chance:
    """Exact where `effort` allows; otherwise with bounds and an interval."""
    links, failure = len(graph.ends), part_failures(graph)
    # The parts that the needs name are plain factors. The rest is solved with those working.
    named = sorted(set().union(*(named_parts(graph, need) for need in needs)))
    factors, named_fail = 1 - failure[named], any_fails(failure[named].tolist())
    failure[named] = 0
    given = replace(graph, link_failure=failure[:links], node_failure=failure[links:])
    router, unnamed = Router(given), set(range(len(failure))).difference(named)
    unmet = [_plain(graph, need) for need in needs if not router.witness(need, unnamed)]
    varied = unnamed if importance else set()
    absent = parts_where(failure == 1) - varied
    if not unmet:
        rest, gains = Chance(1.0, 0.0), None
    elif not all(router.witness(need, absent) for need in unmet):
        rest, gains = Chance(0.0, 1.0), None
    else:
        rest, gains = _solve(given, _merged(router, unmet, absent), varied, effort, say)

    share = float(factors.prod())
    chance = Chance(
        min(1.0, share * rest.reliability), min(1.0, named_fail + share * rest.unreliability)
    )
    if rest.bounds and rest.interval:
        bounds, interval = _scaled(rest.bounds, share), _scaled(rest.interval, share)
        chance = replace(chance, bounds=bounds, interval=interval)
    if not importance:
        return chance
    gains = np.zeros(len(failure)) if gains is None else share * gains
    gains[named] = rest.reliability * product_of_others(factors)
    return replace(chance, link_importance=gains[:links], node_importance=gains[links:])


def _scaled(span: tuple[float, float], share: float) -> tuple[float, float]:
    """Also widened by what rounding may have lost."""
    return share * max(0.0, span[0] - _ROUNDING), min(1.0, share * (span[1] + _ROUNDING))


def _plain(graph: Graph, need: Need) -> Need:
    """Without its named links, repeated targets, or a limit that no path can pass."""
    targets = tuple(sorted(set(need.targets) - {need.source}))
    within = need.within
    if within is not None and within >= graph.minutes.sum():
        within = None
    return Need(need.source, targets, need.any_target, within)


def _merged(router: Router, needs: list[Need], absent: set[int]) -> list[Need]:
    """Sets of nodes that must each be connected are one set, if they both depend on some part."""
    if len(needs) == 1:
        return needs
    groups: list[tuple[set[int], set[int]]] = []
    others = []
    for need in dict.fromkeys(needs):
        if need.any_target or need.within is not None:
            others.append(need)
            continue
        nodes, vital = {need.source, *need.targets}, critical_without(router, [need], absent)
        for group in [group for group in groups if group[1] & vital]:
            groups.remove(group)
            nodes, vital = nodes | group[0], vital | group[1]
        groups.append((nodes, vital))

    def implied(need: Need) -> bool:
        joined = (nodes for nodes, _ in groups if need.source in nodes)
        return need.within is None and any(nodes.intersection(need.targets) for nodes in joined)

    whole = [Need(min(nodes), tuple(sorted(nodes)[1:])) for nodes, _ in groups]
    return whole + [need for need in others if not implied(need)]


def _solve(
    graph: Graph, needs: list[Need], varied: set[int], effort: Effort, say: Callable[[str], None]
) -> tuple[Chance, Floats | None]:
    """The chance, and the importances of the `varied` parts."""
    known, seconds = (0.0, 1.0), effort.seconds
    if len(needs) == 1 and needs[0].within is None:
        try:
            return _connected(graph, needs[0], bool(varied), effort, say)
        except TooHardError as error:
            known, seconds = (error.low, error.high), min(seconds, _SECONDS_FOR_BOUNDS)

    core = find_core(graph, needs, varied)
    diagram = build(core, seconds, effort.megabytes)
    if diagram and diagram.complete:
        fails, holds, _ = diagram.chances(core.failure).tolist()
        chance, gains = Chance(holds, fails), diagram.importance(core.failure) if varied else None
    else:
        say("An exact answer would pass the time or memory cap. Finding bounds and an estimate.")
        chance, gains = estimate(core, diagram, known, effort, bool(varied))
    return chance, None if gains is None else core.spread(gains, graph)


def _connected(
    graph: Graph, need: Need, importance: bool, effort: Effort, say: Callable[[str], None]
) -> tuple[Chance, Floats | None]:
    links, nodes, terminals = len(graph.ends), len(graph.node_failure), [need.source, *need.targets]
    if need.any_target:
        # A perfect link joins each target to one new node.
        zeros, terminals = np.zeros(len(need.targets)), [need.source, nodes]
        graph = Graph(
            np.concatenate([graph.ends, [(target, nodes) for target in need.targets]]),
            np.append(graph.link_failure, zeros),
            np.append(graph.node_failure, 0.0),
            np.append(graph.minutes, zeros),
        )
    chance = connected(graph, terminals, importance=importance, effort=effort, say=say)
    if chance.link_importance is None or chance.node_importance is None:
        return chance, None
    return chance, np.append(chance.link_importance[:links], chance.node_importance[:nodes])
