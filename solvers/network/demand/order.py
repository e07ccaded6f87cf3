"""The order of a sweep: junction by junction, with each run of plain stations taken whole."""

from collections.abc import Mapping

from ..ordering import sweep_order
from ..reductions import Block

# A state carries passengers for every station, so a longer search for an order pays.
_STATE_COST = 1000

Around = Mapping[int, Mapping[int, int]]
"""For each node and each of its links, the other end."""


def node_order(around: Around, deadline: float) -> list[int]:
    order: dict[int, None] = {}
    for start in (node for node in around if node not in order):
        piece, seen = [start], {start}
        for node in piece:
            piece += (new := set(around[node].values()) - seen)
            seen |= new
        junctions = {node for node in piece if len(around[node]) != 2} or {start}
        runs = {a: [_run(around, junctions, a, link) for link in around[a]] for a in junctions}
        links = {a: {run[-1]: 0 for run in runs[a] if run[-1] != a} for a in junctions}
        turns = (
            sweep_order(Block(links, junctions), deadline, _STATE_COST)
            if len(links) > 3
            else list(links)
        )
        place = {junction: number for number, junction in enumerate(turns)}
        for junction in turns:
            # A run that is its far end's last lets that end leave, so it comes first.
            back = [run for run in runs[junction] if place[run[-1]] <= place[junction]]
            back.sort(key=lambda run: sum(each[0] not in order for each in runs[run[-1]]))
            for run in back or [[]]:
                order |= dict.fromkeys([*reversed(run), junction])
    return list(order)


def _run(around: Around, junctions: set[int], start: int, link: int) -> list[int]:
    """The nodes after `start`, as far as the next junction."""
    nodes = [around[start][link]]
    while nodes[-1] not in junctions:
        (link,) = around[nodes[-1]].keys() - {link}
        nodes.append(around[nodes[-1]][link])
    return nodes
