"""What every constraint family of the MILP builds on.

=========  ================================  ===============================================
symbol     attribute                         meaning
=========  ================================  ===============================================
f[s]       trains_per_hour[pattern, from]    whole trains an hour on service s
F(S)       `Frame.frequency(S)`              Σ f[s] over a pool S of services
z[S, k]    at_level[S, k]                    1 if F(S) = k
=========  ================================  ===============================================

A pool is indexed by a number whose bits are its services: 2p and 2p + 1 for pattern p.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ...data.arrays import Floats
from ...data.preprocessing.routing import Pool, members
from ...data.preprocessing.tables import PeriodTables
from .limits import Limit, list_limits
from .pools import Pools

Term = tuple[float, Any]
"""A coefficient and a Pyomo variable."""


def linear(terms: Iterable[Term]) -> Any:
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])


class Frame:
    """A Pyomo model under construction, and the passenger-minutes gathered for its objective."""

    def __init__(self, tables: PeriodTables, limits: Sequence[Limit]) -> None:
        self.tables, self.limits = tables, limits
        self.line, self.settings = tables.line, tables.line.settings
        if any(limit.scope == "delay" for limit in limits):
            # Delay has a value only within these, whichever other limits are being tried.
            limits = [*limits, *(each for each in list_limits(tables) if each.rules_out_cost)]
        self.pools = Pools(tables, limits)
        self.model: Any = pyo.ConcreteModel(name="service_plan")
        names = [(service.pattern.name, service.start) for service in self.line.services]
        self.model.period = tables.period.name
        self.model.services = pyo.Set(initialize=names, dimen=2)
        self.model.trains_per_hour = pyo.Var(self.model.services, within=pyo.NonNegativeIntegers)
        self.trains: list[Any] = [self.model.trains_per_hour[name] for name in names]
        self.model.at_level = pyo.Var(pyo.Any, dense=False, within=pyo.Binary)
        self.model.one_level = pyo.Constraint(pyo.Any)
        self.model.level_is_frequency = pyo.Constraint(pyo.Any)
        self._binaries: dict[Pool, dict[int, Any]] = {}
        self.minutes: dict[str, list[Term]] = defaultdict(list)
        self.constant_minutes: dict[str, float] = defaultdict(float)

    def frequency(self, pool: Pool) -> Any:
        return linear((1, self.trains[service]) for service in members(pool))

    def at_level(self, pool: Pool) -> dict[int, Any]:
        """A pool's binaries by level, made on first use, so that any table of F is linear.

        Σₖ z[S, k] = 1        Σₖ k·z[S, k] = F(S)
        """
        pool = self.pools.merged(pool)
        if pool not in self._binaries:
            model = self.model
            z = self._binaries[pool] = {k: model.at_level[pool, k] for k in self.pools.levels(pool)}
            model.one_level[pool] = linear((1, each) for each in z.values()) == 1
            model.level_is_frequency[pool] = linear(z.items()) == self.frequency(pool)
        return self._binaries[pool]

    def levels(self, pool: Pool) -> Floats:
        return np.array(self.pools.levels(pool), dtype=float)

    def table(self, pool: Pool, values: Floats) -> list[Term]:
        """Σₖ values[k]·z[S, k], with one value for each of the pool's levels."""
        return list(zip(values.tolist(), self.at_level(pool).values(), strict=True))

    def by_zone(self, by_section: Floats) -> dict[Pool, Floats]:
        """Sums a table by section and train count over each zone, at that zone's levels."""
        zones: dict[Pool, list[int]] = defaultdict(list)
        for section, pool in enumerate(self.tables.pools):
            zones[self.pools.merged(pool)].append(section)
        return {
            pool: by_section[np.ix_(sections, self.pools.levels(pool))].sum(axis=0)
            for pool, sections in zones.items()
        }

    def charge(self, kind: str, pool: Pool, minutes: Floats) -> None:
        """Adds a table. Its least value is held apart, since constants blunt the gap."""
        floor = float(minutes.min())
        self.constant_minutes[kind] += floor
        if minutes.max() > floor:
            self.minutes[kind] += self.table(pool, minutes - floor)

    def plan(self) -> Floats:
        """The frequencies now loaded in the model."""
        return np.array([round(trains.value or 0) for trains in self.trains], dtype=float)
