"""Draws states of the network at random and tests them, thousands at a time."""

from time import monotonic

import numpy as np

from ....data.arrays import Bools, Floats
from ..core import Core, hops_from, useful_links
from ..diagrams.layers import OPEN, Diagram
from ..paths import allowed_minutes, critical_without, parts_where

_BYTES_A_DRAW = 32
_IMPORTANCE_SAMPLES = 4000
_RARELY_WORKS = 0.05


class Sampler:
    """A batch has a row for each part and a column for each sample: True where it works."""

    def __init__(self, core: Core, seed: int, megabytes: float) -> None:
        self.core, self.random = core, np.random.default_rng(abs(seed))
        draws = min(megabytes, 200) * 1e6 / _BYTES_A_DRAW / len(core.failure)
        self.batch = int(np.clip(draws, 64, 8192))
        self.routes = [
            (need, useful_links(core.router, need), list(hops_from(core.router, [need.source])))
            for need in core.needs
        ]

    def count_failures(
        self, diagram: Diagram | None, wanted: int, deadline: float
    ) -> tuple[int, int]:
        """Failures and samples, drawn only from the states that the diagram leaves unknown."""
        failure, layers = self.core.failure, diagram.layers if diagram else []
        unknown = diagram.values(failure, [0, 0, 1]) if diagram else []
        failures = samples = 0
        while samples < wanted and (not samples or monotonic() < deadline):
            draws = self.random.random((len(failure), self.batch))
            works = draws >= failure[:, None]
            codes = np.full(self.batch, OPEN)
            for index, (part, failed, working) in enumerate(layers):
                going = np.flatnonzero(codes >= OPEN)
                states = codes[going] - OPEN
                by_failing = failure[part] * unknown[index + 1][failed[states]]
                up = draws[part, going] * unknown[index][codes[going]] >= by_failing
                works[part, going] = up
                codes[going] = np.where(up, working[states], failed[states])
            failures += int((~self.holds(works)).sum())
            samples += self.batch
        return failures, samples

    def holds(self, works: Bools) -> Bools:
        router = self.core.router
        nodes = works[router.links :]
        usable = works[: router.links] & nodes[self.core.graph.ends].all(axis=1)
        holds = np.ones(works.shape[1], dtype=bool)
        for need, links, order in self.routes:
            timed = need.within is not None
            # Without a limit the "time" is a flag, False once reached, which is far quicker.
            times = np.full(nodes.shape, np.inf if timed else True)
            times[need.source] = 0
            limit = allowed_minutes(need) if timed else 0
            lengths = {
                link: np.where(usable[link], router.minutes[link], np.inf)
                if timed
                else ~usable[link]
                for link in links
            }
            changed = {need.source}
            while changed:
                for node in order:
                    if node not in changed:
                        continue
                    changed.remove(node)
                    for other, link in router.around[node]:
                        if link in lengths:
                            arrival = times[node] + lengths[link]
                            if (arrival < times[other]).any():
                                np.minimum(times[other], arrival, out=times[other])
                                changed.add(other)
                order = order[::-1]
            reached = times[list(need.targets)] <= limit
            holds &= reached.any(axis=0) if need.any_target else reached.all(axis=0)
        return holds

    def importance(self, deadline: float) -> Floats:
        """How often each part is critical where it works; or, if it seldom does, would mend all."""
        core, failure = self.core, self.core.failure
        rare = failure > 1 - _RARELY_WORKS
        critical, mending, samples = np.zeros(len(failure)), np.zeros(len(failure)), 0
        while samples < _IMPORTANCE_SAMPLES and (not samples or monotonic() < deadline):
            samples += 1
            works = self.random.random(len(failure)) >= failure
            parts = critical_without(core.router, core.needs, parts_where(~works))
            critical[list(parts)] += 1
            # A source is always critical, so no parts means that the needs failed.
            trials = np.flatnonzero(rare & ~works & (not parts))
            for start in range(0, len(trials), self.batch):
                chosen = trials[start : start + self.batch]
                mended = works[:, None] | (np.arange(len(failure))[:, None] == chosen)
                mending[chosen] += self.holds(mended)
        shares = np.where(rare, mending, critical) / np.where(rare, failure, 1 - failure)
        return (shares / samples).clip(0, 1)
