"""The values that each sum of frequencies can take.

Sections served by the same services form a zone and carry the same trains, so their limits meet
in one range. When each pattern runs equally both ways, a zone and its way back are one as well.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...data.preprocessing.journeys import outward_bits
from ...data.preprocessing.routing import Pool, members
from ...data.preprocessing.tables import PeriodTables
from .limits import Limit


class EmptyRangeError(Exception):
    """Some sum of frequencies has no value left, so there is no plan and no model to build."""


@dataclass
class Range:
    least: int = 0
    most: float = math.inf
    only: frozenset[float] | None = None

    def narrow(self, limit: Limit) -> None:
        self.least = max(self.least, math.ceil(limit.least))
        if limit.most < self.most:
            self.most = math.floor(limit.most)
        if limit.only is not None:
            self.only = limit.only if self.only is None else self.only & limit.only


def pool_of(tables: PeriodTables, limit: Limit) -> Pool | None:
    """The services whose summed frequency the limit bounds, if it is of that kind."""
    if limit.scope == "section":
        return tables.pools[limit.index]
    if limit.scope == "turnback":
        return sum(1 << service for service in tables.line.turnbacks[limit.index].services)
    if limit.scope == "stops":
        return tables.needed_stops[limit.index][0]
    return 1 << limit.index if limit.scope == "service" else None


class Pools:
    def __init__(self, tables: PeriodTables, limits: Sequence[Limit]) -> None:
        tied = sum(limit.scope == "balance" and limit.most < 1 for limit in limits)
        self.balanced = tied == len(tables.line.patterns)
        self.ranges: dict[Pool, Range] = {}
        for limit in limits:
            if (pool := pool_of(tables, limit)) is not None:
                self.ranges.setdefault(self.merged(pool), Range()).narrow(limit)
        self._levels: dict[Pool, list[int]] = {}
        self._most: dict[Pool, float] = {0: 0}
        for pool, allowed in self.ranges.items():
            if allowed.least > self.most(pool) or allowed.most < 0:
                raise EmptyRangeError
            if allowed.only is not None:
                self.levels(pool)

    def merged(self, pool: Pool) -> Pool:
        """One name for all pools whose frequency is equal in every plan."""
        if not self.balanced:
            return pool
        outward = outward_bits(pool)
        out, back = pool & outward, pool >> 1 & outward
        return out | back | (out & back) << 1

    def most(self, pool: Pool) -> float:
        """An upper bound: from any pool that holds this one, and from its services one by one."""
        pool = self.merged(pool)
        if pool not in self._most:
            bounds = [each.most for other, each in self.ranges.items() if other & pool == pool]
            if pool.bit_count() > 1:
                bounds.append(sum(self.most(1 << service) for service in members(pool)))
            self._most[pool] = min(bounds, default=math.inf)
        return self._most[pool]

    def levels(self, pool: Pool) -> list[int]:
        """Every frequency that the pool may have, in rising order."""
        pool = self.merged(pool)
        if pool not in self._levels:
            inside = [each.least for other, each in self.ranges.items() if other & pool == other]
            least, most = max(inside, default=0), self.most(pool)
            only = self.ranges.get(pool, Range()).only
            values = range(least, int(most) + 1) if only is None else sorted(only)
            self._levels[pool] = [int(k) for k in values if k % 1 == 0 and least <= k <= most]
        if not self._levels[pool]:
            raise EmptyRangeError
        return self._levels[pool]
