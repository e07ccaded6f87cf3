"""The inner loops of scenarios, for `compiled`. They also run as they are, with overflow ignored.

A draw is worked out from its number when needed, so a scenario pays only for the states that it
can reach, and any process finds the same value. A pair is numbered state × measures + measure.
"""

from typing import Any

import numpy as np

from .policy import TIE

BUCKETS = 32
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1, _MIX_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_16, _27, _30, _31, _32, _48 = (np.uint64(each) for each in (16, 27, 30, 31, 32, 48))
_LOW_16, _LOW_32 = np.uint64(2**16 - 1), np.uint64(2**32 - 1)
_BARRED, _UNSEEN = -1, -2


def _scramble(key: Any, number: Any) -> Any:
    """That output of the generator SplitMix64."""
    bits = key + number * _GOLDEN
    bits = (bits ^ (bits >> _30)) * _MIX_1
    bits = (bits ^ (bits >> _27)) * _MIX_2
    return bits ^ (bits >> _31)


def uniform(key: Any, number: Any, scenario: Any, order: Any) -> Any:
    """A draw strictly between 0 and 1, from unsigned 64-bit numbers or arrays of them.

    `order` is empty for random sampling, and otherwise one shuffle of the scenarios, twice over.
    Each draw has its own permutation: shift, shuffle, shift, shuffle, shift. With one shuffle,
    draws that met the same first shift would move together.
    """
    bits = _scramble(key, number)
    within = ((_scramble(bits, scenario) >> _32) + 0.5) * 2.0**-32
    if order.size == 0:
        return within
    count = np.uint64(order.size // 2)
    stratum = order[scenario + ((bits >> _48) * count >> _16)]
    stratum = order[stratum + ((bits >> _32 & _LOW_16) * count >> _16)]
    stratum = stratum + ((bits & _LOW_32) * count >> _32)
    # Unsigned, so the difference is the lesser only if the sum has passed the count.
    return (np.minimum(stratum, stratum - count) + within) * (1 / (order.size // 2))


def _outcome(first: Any, guide: Any, cumulative: Any, pair: Any, draw: float) -> Any:
    """The entry that a draw gives. Unsigned indices spare numba its test for negative ones."""
    entry = np.uint64(first[pair] + guide[pair, np.uint8(draw * BUCKETS)])
    entry += np.uint64(cumulative[entry] <= draw)
    while cumulative[entry] <= draw:
        entry += np.uint64(1)
    return entry


def _reach(moves: Any, starts: Any, key: Any, scenario: Any, order: Any, room: Any) -> None:
    """Lists each step's reachable states, and where each of their measures leads."""
    first, targets, _, cumulative, guide, known = moves
    reached, counts, after = room
    states, measures = reached.shape[1], known.size
    marked = np.zeros(states, np.bool_)
    marked[starts] = True
    pairs, draws = np.empty(states * measures, np.uint32), np.empty(states * measures)
    for step in range(len(reached)):
        count = 0
        for state in range(states):
            reached[step, count] = state
            count += int(marked[state])
            marked[state] = False
        counts[step], slots, leads = count, 0, after[step]
        for place in range(count):
            for measure in range(measures):
                pair = np.uint32(reached[step, place] * measures + measure)
                if known[measure]:
                    pairs[slots] = pair
                    slots += int(first[pair] < first[pair + np.uint32(1)])
                else:
                    for entry in range(first[pair], first[pair + 1]):
                        leads[pair], marked[targets[entry]] = _UNSEEN, True
        # Short loops with few branches run much faster than one that does it all.
        before = np.uint64(step * states * measures)
        for slot in range(slots):
            draws[slot] = uniform(key, before + pairs[slot], scenario, order)
        for slot in range(slots):
            target = targets[_outcome(first, guide, cumulative, pairs[slot], draws[slot])]
            leads[pairs[slot]], marked[target] = target, True


def _decide(moves: Any, bills: Any, amounts: Any, final: Any, room: Any, choices: Any) -> None:
    """Backward over the reachable states, with what is known as drawn and the rest as expected."""
    first, targets, chances, _, _, known = moves
    bill_of, first_item, items, factors, means, seen, _, _ = bills
    reached, counts, after = room
    measures = known.size
    later, now = final.copy(), final.copy()
    present, prices = np.empty(means.size), np.empty(first_item.size - 1)
    totals = np.empty(measures)
    for step in range(len(reached) - 1, -1, -1):
        for cost in range(means.size):
            amount = amounts[step, cost] if seen[cost] else means[cost]
            present[cost] = amount * factors[step, cost]
        for bill in range(prices.size):
            price = 0.0
            for item in range(first_item[bill], first_item[bill + 1]):
                price += present[items[item]]
            prices[bill] = price
        for place in range(counts[step]):
            state, least = reached[step, place], np.inf
            for measure in range(measures):
                pair = np.uint32(state * measures + measure)
                target = after[step, pair]
                if target >= 0:
                    rest = later[target]
                elif target == _BARRED:
                    rest = np.inf
                else:
                    rest = 0.0
                    for entry in range(first[pair], first[pair + 1]):
                        rest += chances[entry] * later[targets[entry]]
                totals[measure] = prices[bill_of[pair]] + rest
                least = min(least, totals[measure])
            tied, best = least + TIE * abs(least), 0
            for measure in range(measures - 1, -1, -1):
                best = measure if totals[measure] <= tied else best
            now[state], choices[step, state] = least, best
        later, now = now, later


def play(
    moves: Any,
    bills: Any,
    final: Any,
    policy: Any,
    foresees: bool,
    starts: Any,
    sizes: Any,
    key: Any,
    scenarios: Any,
    order: Any,
    amounts: Any,
    listed: Any,
    results: Any,
) -> None:
    """Adds one family's part to `results`, the arrays of a `Played`."""
    first, targets, _, cumulative, guide, known = moves
    bill_of, first_item, items, factors, _, _, payers, yearly = bills
    costs, spending, taken, paths, unit_costs = results
    (steps, states), measures = policy.shape, known.size
    after = np.full((steps, states * measures), _BARRED, np.int32)
    room = (np.empty((steps, states), np.int32), np.empty(steps, np.int32), after)
    choices = policy.copy()
    for row in range(scenarios.size):
        scenario = scenarios[row]
        if foresees:
            _reach(moves, starts, key, scenario, order, room)
            _decide(moves, bills, amounts[row], final, room, choices)
        for side in range(2):
            rule = policy if side else choices
            for start in range(starts.size):
                state, size, total = starts[start], sizes[start], 0.0
                slot = -1 if side else listed[start]
                for step in range(steps):
                    measure = rule[step, state]
                    pair = state * measures + measure
                    for item in range(first_item[bill_of[pair]], first_item[bill_of[pair] + 1]):
                        cost = items[item]
                        amount = amounts[row, step, cost]
                        total += amount * factors[step, cost]
                        costs[row, side, payers[cost]] += size * amount * factors[step, cost]
                        if payers[cost] == 0:
                            spending[row, side, step, yearly[cost]] += size * amount
                    if side == 0:
                        taken[step, measure] += size
                    if slot >= 0:
                        paths[row, slot, step] = measure
                    draw = uniform(key, np.uint64(step * states * measures + pair), scenario, order)
                    state = np.intp(targets[_outcome(first, guide, cumulative, pair, draw)])
                costs[row, side, 0] += size * final[state]
                if slot >= 0:
                    unit_costs[row, slot] = total + final[state]
