"""The ways in which a route can be ridden, less those that are never better than another."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from .routing import Pool, Route, Stretch


class Tier(NamedTuple):
    """The services of a leg that save at least `saved` minutes on it, by passing stations."""

    services: Pool
    saved: float


class Leg(NamedTuple):
    """A ride on one train, between two numbered places where a passenger may change."""

    start: int
    end: int
    services: Pool
    tiers: tuple[Tier, ...] = ()
    """Quickest first, up to all its services; none if no time is saved."""


Journey = tuple[Leg, ...]
"""Legs that lead from place 0 to the highest place, ordered by their start."""


def sparsest_candidates(route: Route) -> tuple[Pool, ...]:
    """The route's pools that can be its sparsest: none that contains another."""
    pools = {stretch.services for stretch in route}
    return tuple(sorted(p for p in pools if not any(q != p and q & p == q for q in pools)))


def split_at_changes(route: Route) -> Iterator[Route]:
    """Cuts the route wherever no train runs through."""
    first = 0
    for place in range(1, len(route) + 1):
        if place == len(route) or not route[place].through:
            yield route[first:place]
            first = place


def reverse(route: Route) -> Route:
    """The same track the other way, with each service replaced by its opposite direction."""
    entries = [0, *(stretch.through for stretch in route[:0:-1])]
    return tuple(
        Stretch(
            *map(opposite, (stretch.services, through, stretch.passes_end, stretch.passes_start))
        )
        for stretch, through in zip(route[::-1], entries, strict=True)
    )


def opposite(pool: Pool) -> Pool:
    outward = outward_bits(pool)
    return (pool & outward) << 1 | (pool >> 1) & outward


def outward_bits(pool: Pool) -> Pool:
    """Binary 0101…01, at least as long as `pool`."""
    return (4 ** (pool.bit_length() // 2 + 1) - 1) // 3


@lru_cache(maxsize=2**14)
def possible_legs(route: Route) -> Journey:
    """Where all trains stop: enough legs that a best way is among them, under any plan.

    Staying on board for one more stretch loses nothing if all of the leg's trains go on: the
    next leg only gets shorter. And a leg whose trains all come from the start of the route is
    better boarded there.
    """
    last = len(route)
    from_start = _pools_onward(route, 0)
    legs: list[Leg] = []
    reached = {0}
    for start in range(last):
        if start not in reached:
            continue
        pools = _pools_onward(route, start)
        for end, pool in pools.items():
            if pools.get(end + 1) != pool and (start == 0 or from_start.get(end) != pool):
                legs.append(Leg(start, end, pool))
                reached.add(end)
    useful = {last}
    for leg in reversed(legs):
        if leg.end in useful:
            useful.add(leg.start)
    number = {place: count for count, place in enumerate(sorted(useful))}
    return tuple(
        Leg(number[leg.start], number[leg.end], leg.services) for leg in legs if leg.end in useful
    )


def _pools_onward(route: Route, start: int) -> dict[int, Pool]:
    """The services that run from `start` to each later place, as far as any does."""
    pools = {start + 1: route[start].services}
    for place in range(start + 1, len(route)):
        pool = pools[place] & route[place].through
        if not pool:
            break
        pools[place + 1] = pool
    return pools
