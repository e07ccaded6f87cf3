"""One step of the frontier method. It runs as plain Python or compiled, so it keeps to integers.

Each frontier node has a slot. A state is two numbers. `groups` has four bits for each slot: the
lowest slot it is connected to, or DEAD for a failed node. `marks` has a bit for each such lowest
slot whose group holds a terminal. A free slot is a group of its own.
"""

from typing import Any

SLOTS = 15
DEAD = 15
APART = 0xEDCBA9876543210
_ONES = 0x111111111111111
_SCRAMBLE = 0x61C8864680B583EB

# The first two rows of every layer collect the states whose outcome is settled.
CUT, JOINED, FIRST_OPEN = 0, 1, 2
# What a step decides: the link between two slots, the node in one, or the last link of the node in
# one, whose other end is new and takes over the slot.
LINK, NODE, HANDOVER = 0, 1, 2


def advance(
    step: tuple[int, ...],
    in_place: bool,
    works: float,
    fails: float,
    keep_impossible: bool,
    start: int,
    stop: int,
    states: Any,
    chances: Any,
    children: Any,
    new_states: Any,
    new_chances: Any,
    count: int,
    table: Any,
    shift: int,
) -> int:
    """Decides one link or node for rows `start` to `stop`. Returns the new layer's row count.

    `children` gets the rows that each state leads to on failing and on working. `table` is a hash
    table of new rows, with 2 ** (64 − shift) places. `in_place` says that the new layer starts
    with the old one's rows, so that a state left unchanged needs no look-up.
    """
    kind, a, b, new_marks, a_leaves, b_leaves, all_terminals_in = step
    mask = len(table) - 1
    for row in range(start, stop):
        old_groups, old_marks, chance = int(states[row, 0]), int(states[row, 1]), chances[row]
        if chance == 0 and not keep_impossible:
            continue
        group_a, group_b = old_groups >> 4 * a & 15, old_groups >> 4 * b & 15
        low, high = min(group_a, group_b), max(group_a, group_b)
        # A link to a failed node, or within a group, may as well have failed.
        idle = high == DEAD or (kind == LINK and low == high)
        # A loop of fixed length is unrolled, which saves a fifth of the time.
        for working in range(2):
            if idle and working:
                break
            share = 1.0 if idle else works if working else fails
            # An importance asks about one impossible event at a time, never two.
            if share == 0 and (chance == 0 or not keep_impossible):
                children[row, working] = CUT
                continue
            groups, marks = old_groups, old_marks
            if kind == LINK:
                marks |= new_marks
                if working:
                    groups ^= _slots_in(groups, high) * (high ^ low)
                    marks = marks & ~(1 << high) | (marks >> high & 1) << low
            else:
                if not working:
                    groups, marks = _leave(groups, marks, a)
                    if kind == NODE:
                        groups |= DEAD << 4 * a
                if new_marks:
                    marks |= 1 << (groups >> 4 * a & 15)
            if all_terminals_in and marks & (marks - 1) == 0:
                child = JOINED
            else:
                if a_leaves:
                    groups, marks = _leave(groups, marks, a)
                if b_leaves and marks >= 0:
                    groups, marks = _leave(groups, marks, b)
                if marks < 0:
                    child = CUT
                elif in_place and groups == old_groups and marks == old_marks:
                    child = row
                else:
                    place = (groups ^ groups >> 29 ^ marks << 44) * _SCRAMBLE >> shift & mask
                    while True:
                        child = int(table[place])
                        if child == 0:
                            child = table[place] = count
                            new_states[child, 0], new_states[child, 1] = groups, marks
                            new_chances[child] = 0.0
                            count += 1
                            break
                        if new_states[child, 0] == groups and new_states[child, 1] == marks:
                            break
                        place = (place + 1) & mask
            new_chances[child] += chance * share
            children[row, working] = child
            if idle:
                children[row, 1] = child
    return count


def _slots_in(groups: int, group: int) -> int:
    """The lowest of the four bits of every slot in `group`."""
    differs = groups ^ _ONES * group
    differs |= differs >> 1
    return ~(differs | differs >> 2) & _ONES


def _leave(groups: int, marks: int, slot: int) -> tuple[int, int]:
    """Frees a slot. Marks of −1 mean that a terminal is now cut off for good."""
    group = groups >> 4 * slot & 15
    if group != slot:
        return groups ^ (group ^ slot) << 4 * slot, marks
    others = _slots_in(groups, slot) ^ 1 << 4 * slot
    marked = marks >> slot & 1
    if others == 0:
        return groups, -1 if marked else marks
    # Multiplying adds up the slots below the lowest of the others.
    heir = (((others & -others) - 1) & _ONES) * _ONES >> 56 & 15
    return groups ^ others * (slot ^ heir), marks & ~(1 << slot) | marked << heir
