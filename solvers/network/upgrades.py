"""The cheapest upgrades that reach a target, or the best within a budget, by branch and bound.

An upgrade that only adds and improves never lowers reliability. So a partial choice can do no
better than with every undecided upgrade made as well.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count

from ...data.network.types import Upgrade, failure_of
from ...data.network.variant import Variant
from ...models.network.needs import Chance
from ...models.network.questions import Question
from ...models.network.result import Selection, UpgradeChoice
from ..errors import InfeasibleError, TimeLimitError

ALWAYS_PROVEN = 15
_TIE = 1e-12

Chosen = frozenset[Upgrade]


class UpgradeSearch:
    def __init__(
        self,
        base: Variant,
        question: Question,
        chance: Callable[[Variant], Chance],
        target: float | None,
        budget: float | None,
        gains: Mapping[str, float],
    ) -> None:
        """`gains` are of each upgrade on its own. They stand in for noisy or late evaluations."""
        self._gains, self._end, self._estimated = gains, 0.0, False
        self._base, self._question, self._evaluate = base, question, chance
        self._target, self._budget = target, budget
        self._known: dict[Chosen, Chance] = {}
        self._candidates = [u for u in base.network.upgrades if u not in base.upgrades]
        self._risky = frozenset(filter(self._may_harm, self._candidates))

    def choose(self, seconds: float) -> UpgradeChoice:
        """`seconds` cuts the search short only beyond ALWAYS_PROVEN candidates, or on estimates."""
        self._end = time.monotonic() + seconds
        self._chance(Chosen())
        plain = self._greedy(self._weakest)
        starts = plain, self._greedy(self._best_value)
        best = min(starts, key=self._rank)
        if self._estimated and self._target is None:
            best = max(starts, key=lambda chosen: sum(self._gains[u.name] for u in chosen))
        best, open_bound = self._search(best)
        if not self._reaches(best):
            raise self._out_of_reach(finished=open_bound is None)
        proven = open_bound is None and not self._estimated
        proof = self._proof(open_bound)
        return UpgradeChoice(
            self._selection(best), proven, proof, self._selection(plain), self._target, self._budget
        )

    def _out_of_time(self) -> bool:
        unprovable = self._estimated or len(self._candidates) > ALWAYS_PROVEN
        return unprovable and time.monotonic() > self._end

    def _search(self, best: Chosen) -> tuple[Chosen, float | None]:
        """The best set; and if time ran out, a bound on the cost or unreliability of any other."""
        order = sorted(self._candidates, key=lambda each: (each not in self._risky, -each.cost))
        serial = count()
        heap = [((0.0, 0.0), next(serial), 0, Chosen())]
        while heap and heap[0][0] < self._rank(best)[1:] if self._reaches(best) else heap:
            if self._out_of_time():
                return best, heap[0][0][0]
            _, _, depth, chosen = heapq.heappop(heap)
            best = min(best, chosen, key=self._rank)
            for child in (chosen | {order[depth]}, chosen) if depth < len(order) else ():
                rest = {each for each in order[depth + 1 :] if self._affordable(child | {each})}
                if self._affordable(child) and (bound := self._bound(child, rest)) is not None:
                    heapq.heappush(heap, (bound, -next(serial), depth + 1, child))
        return best, None

    def _bound(self, chosen: Chosen, rest: set[Upgrade]) -> tuple[float, float] | None:
        """No set that adds some of `rest` ranks before this. None if none reaches the target."""
        if rest & self._risky:
            return (_cost(chosen), 0.0) if self._target is not None else (0.0, _cost(chosen))
        if not self._reaches(chosen | rest):
            return None
        least = self._failure(chosen | rest)
        return (_cost(chosen), least) if self._target is not None else (least, _cost(chosen))

    def _rank(self, chosen: Chosen) -> tuple[bool, float, float]:
        if self._target is None or not self._reaches(chosen):
            return not self._reaches(chosen), self._failure(chosen), _cost(chosen)
        return False, _cost(chosen), self._failure(chosen)

    def _greedy(self, pick: Callable[[Chosen, Sequence[Upgrade]], Upgrade]) -> Chosen:
        chosen = Chosen()
        while self._target is None or not self._reaches(chosen):
            helpful = [
                each
                for each in self._candidates
                if each not in chosen
                and self._affordable(chosen | {each})
                and self._gain(chosen, each) > 0
            ]
            if not helpful:
                break
            chosen |= {pick(chosen, helpful)}
        return chosen

    def _weakest(self, chosen: Chosen, helpful: Sequence[Upgrade]) -> Upgrade:
        """New links mend nothing, so they come last."""
        failures = self._base.upgraded(chosen).graph.link_failure
        return max(helpful, key=lambda u: max((failures[link] for link in u.failures), default=-1))

    def _best_value(self, chosen: Chosen, helpful: Sequence[Upgrade]) -> Upgrade:
        def price(upgrade: Upgrade) -> float:
            gain = self._gain(chosen, upgrade)
            return upgrade.cost / gain if gain > 0 else math.inf

        return min(helpful, key=price)

    def _gain(self, chosen: Chosen, upgrade: Upgrade) -> float:
        if self._estimated or self._out_of_time():
            return self._gains[upgrade.name]
        return self._failure(chosen) - self._failure(chosen | {upgrade})

    def _may_harm(self, upgrade: Upgrade) -> bool:
        graph, question = self._base.graph, self._question
        # A line's time limit is its own running time, so a quicker link may tighten it.
        retimed = question.kind == "lines" and question.lenient and bool(upgrade.minutes)
        return (
            retimed
            or any(line in upgrade.routes for line in question.lines)
            or any(value > graph.link_failure[link] for link, value in upgrade.failures.items())
            or any(value > graph.minutes[link] for link, value in upgrade.minutes.items())
        )

    def _chance(self, chosen: Chosen) -> Chance:
        if chosen not in self._known:
            self._known[chosen] = self._evaluate(self._base.upgraded(chosen))
            self._estimated |= not self._known[chosen].exact
        return self._known[chosen]

    def _failure(self, chosen: Chosen) -> float:
        """Rounded, so that a useless upgrade is not bought for the last digit."""
        return float(f"{self._chance(chosen).unreliability:.11e}")

    def _reaches(self, chosen: Chosen) -> bool:
        if self._target is None:
            return True
        return self._chance(chosen).unreliability <= failure_of(self._target) * (1 + _TIE)

    def _affordable(self, chosen: Chosen) -> bool:
        return self._budget is None or _cost(chosen) <= self._budget * (1 + _TIE)

    def _selection(self, chosen: Chosen) -> Selection:
        names, chance = (u.name for u in self._candidates if u in chosen), self._chance(chosen)
        return Selection(tuple(names), _cost(chosen), chance.reliability, chance.unreliability)

    def _out_of_reach(self, finished: bool) -> Exception:
        if not finished:
            return TimeLimitError(
                "Time ran out before any upgrades reached the target. Allow more."
            )
        most = self._chance(Chosen(self._candidates)).reliability
        if self._estimated and not self._ruled_out():
            return TimeLimitError(
                f"No upgrades were found that reach {self._target}, but the figures are estimates "
                "and do not rule it out. Raise --time-limit or --memory-limit."
            )
        within = "" if self._budget is None else f" within a budget of {self._budget:,.12g}"
        return InfeasibleError(
            [f"no upgrades reach {self._target}{within}; all of them together give {most:.10g}"]
        )

    def _ruled_out(self) -> bool:
        """Whether the proven bounds alone put every set tried below the target."""
        target = self._target or 0
        return all(each.bounds[1] < target for each in self._known.values() if each.bounds)

    def _proof(self, bound: float | None) -> str:
        if self._estimated:
            return "This choice rests on estimates, so it is not proven best."
        if bound is None:
            return f"It is proven best among all sets of the {len(self._candidates)} candidates."
        better = (
            f"gives more than {1 - bound:.10g}"
            if self._target is None
            else f"costs less than {bound:,.12g}"
        )
        return (
            f"Time ran out, so it may not be best. Its reliability is exact, and no set {better}."
        )


def _cost(chosen: Iterable[Upgrade]) -> float:
    return round(sum(sorted(each.cost for each in chosen)), 9)
