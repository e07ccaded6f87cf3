"""Which states of a chain lead to which. A rate of 0 is no move."""

from collections.abc import Iterator

import numpy as np

from ...data.crossing.types import Chain


def neighbours(chain: Chain, *, backwards: bool = False) -> list[list[int]]:
    ends = np.column_stack([chain.origins, chain.targets])[chain.rates > 0]
    found: list[list[int]] = [[] for _ in range(chain.size)]
    for origin, target in (ends[:, ::-1] if backwards else ends).tolist():
        found[origin].append(target)
    return found


def reach(moves: list[list[int]], root: int, seen: set[int] | None = None) -> list[int]:
    """The states reached from `root`, nearest first. Those `seen` are passed over, and it grows."""
    seen = set() if seen is None else seen
    order = [root]
    seen.add(root)
    for state in order:
        for target in moves[state]:
            if target not in seen:
                seen.add(target)
                order.append(target)
    return order


def closed_classes(chain: Chain, start: int) -> list[list[int]]:
    """The sets of states that the chain can end up in and never leave."""
    forwards, backwards = neighbours(chain), neighbours(chain, backwards=True)

    def roots(states: list[int]) -> Iterator[int]:
        seen: set[int] = set()
        for state in states:
            if state not in seen:
                reach(backwards, state, seen)
                yield state

    # No root of the first pass leads to an earlier one. So one that leads to no later one either
    # can be reached again from wherever it leads.
    candidates = list(roots(reach(forwards, start)))
    return [reach(forwards, root) for root in roots(candidates[::-1])]
