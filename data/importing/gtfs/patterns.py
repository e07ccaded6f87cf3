"""Patterns: a path and its stops, both ways, with the trains that run it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, pairwise

from .hops import Pair, Sequence, Way, pair
from .network import Network

_MOST_SHORT_TURNS = 10


@dataclass(eq=False)
class Pattern:
    path: Way
    stops: Way
    trains: tuple[Counter[int], Counter[int]] = field(
        default_factory=lambda: (Counter(), Counter())
    )
    """By hour, along the path and against it."""
    routes: set[str] = field(default_factory=set)
    repeats: bool = False

    @cached_property
    def steps(self) -> set[Pair]:
        return set(pairwise(self.path))

    @cached_property
    def sections(self) -> set[Pair]:
        return {pair(*step) for step in self.steps}

    @cached_property
    def served(self) -> set[int]:
        return set(self.stops)

    @cached_property
    def skips(self) -> list[int]:
        return [station for station in dict.fromkeys(self.path) if station not in self.served]

    def count(self, hours: range) -> int:
        return sum(n for way in self.trains for hour, n in way.items() if hour in hours)


def find_patterns(sequences: dict[Way, Sequence], network: Network) -> list[Pattern]:
    found: dict[Way, Pattern] = {}
    for whole, sequence in sorted(sequences.items(), key=lambda item: item[0]):
        for stops in _pieces(whole, network):
            key = min(stops, stops[::-1])
            pattern = found.get(key) or found.setdefault(key, Pattern(network.path(key), key))
            pattern.trains[stops != key].update(sequence.hours)
            pattern.routes |= sequence.routes
            pattern.repeats |= sequence.repeats
    return list(found.values())


def _pieces(stops: Way, network: Network) -> Iterator[Way]:
    """Cuts a trip that no one pattern can describe: out and back, or twice over a section."""
    used: set[Pair] = set()
    for place, hop in enumerate(pairwise(stops)):
        steps = set(pairwise(network.path(hop)))
        if used & steps:
            yield from _pieces(stops[: place + 1], network)
            yield from _pieces(stops[place:], network)
            return
        used |= steps
    path = network.path(stops)
    if path[0] == path[-1] and path[1] == path[-2]:
        turn = max(range(1, len(stops) - 1), key=lambda at: _outward(stops, at, network))
        yield from _pieces(stops[: turn + 1], network)
        yield from _pieces(stops[turn:], network)
    else:
        yield stops


def _outward(stops: Way, place: int, network: Network) -> int:
    return min(len(network.path(stops[: place + 1])), len(network.path(stops[place:])))


def propose_short_turns(running: list[Pattern], day: list[Pattern]) -> list[Pattern]:
    """All-stops parts of running patterns, between the stations where most trains turn."""
    turns: Counter[int] = Counter()
    for pattern in day:
        if pattern.path[0] != pattern.path[-1]:
            trains = sum(way.total() for way in pattern.trains)
            turns.update({pattern.path[0]: trains, pattern.path[-1]: trains})
    paths: set[Way] = set()
    for pattern in running:
        places = [place for place, station in enumerate(pattern.path) if station in turns]
        parts = [pattern.path[start : end + 1] for start, end in combinations(places, 2)]
        paths |= {min(part, part[::-1]) for part in parts if len(set(part)) == len(part)}
    paths -= {min(each.path, each.path[::-1]) for each in running}
    best = sorted(paths, key=lambda path: (-min(turns[path[0]], turns[path[-1]]), path))
    return [Pattern(path, path) for path in best[:_MOST_SHORT_TURNS]]
