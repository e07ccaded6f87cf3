"""Shrinks a connectivity question to the blocks that only a sweep can answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...data.network.graph import Graph
from .formula import Formula


@dataclass
class Block:
    links: dict[int, dict[int, int]]
    """For each node and each neighbour, the part of the formula that joins them."""
    terminals: set[int]
    """These count as perfect: their own chances are in `Reduction.required`."""


class Reduction:
    """The terminals are connected if the part `required` works and every block connects its own.

    The formula's first parts are the graph's nodes, and then its links.
    """

    def __init__(self, graph: Graph, terminals: Sequence[int], *, keep_certain: bool) -> None:
        """`keep_certain` keeps what surely works or fails, whose importance is otherwise lost."""
        self.formula = Formula(graph.node_failure.tolist() + graph.link_failure.tolist())
        self.required = self.formula.add(1.0, 0.0)
        self.blocks: list[Block] = []
        whole = self._read(graph, terminals, keep_certain)
        self._shrink(whole)
        if len(whole.terminals) > 1:
            for block in list(self._split(whole)):
                self._shrink(block)
                if len(block.terminals) > 1:
                    self.blocks.append(block)

    def require(self, part: int) -> None:
        self.required = self.formula.both(self.required, part)

    def _read(self, graph: Graph, terminals: Sequence[int], keep_certain: bool) -> Block:
        nodes, fails = len(graph.node_failure), self.formula.fails
        links = [(a, b, part) for part, (a, b) in enumerate(graph.ends.tolist(), nodes)]
        merged = list(range(nodes))

        def find(node: int) -> int:
            while merged[node] != node:
                merged[node] = merged[merged[node]]
                node = merged[node]
            return node

        if not keep_certain:
            links = [
                (a, b, part) for a, b, part in links if max(fails[a], fails[b], fails[part]) < 1
            ]
            for a, b, part in links:
                if fails[part] == fails[a] == fails[b] == 0:
                    merged[find(a)] = find(b)
            links = [(find(a), find(b), part) for a, b, part in links]
        whole = Block({node: {} for node in range(nodes)}, set())
        for a, b, part in links:
            if a != b:
                self._join(whole, a, b, part)
        for node in terminals:
            self._make_terminal(whole, find(int(node)))
        return whole

    def _join(self, block: Block, a: int, b: int, part: int) -> None:
        if b in block.links[a]:
            part = self.formula.either(block.links[a][b], part)
        block.links[a][b] = block.links[b][a] = part

    def _make_terminal(self, block: Block, node: int) -> None:
        if node not in block.terminals:
            block.terminals.add(node)
            self.require(node)

    def _shrink(self, block: Block) -> None:
        """Removes dead ends and nodes with two neighbours, for as long as there are any."""
        links, terminals, formula = block.links, block.terminals, self.formula
        waiting = list(links)
        while waiting and len(terminals) > 1:
            node = waiting.pop()
            around = links.get(node)
            if not around or len(around) > 2:
                continue
            if len(around) == 2:
                (a, first), (b, second) = around.items()
                if node not in terminals:
                    self._join(block, a, b, formula.both(formula.both(first, node), second))
                elif a in terminals and b in terminals:
                    # One link must hold this terminal, and it is a way through if both do.
                    self.require(formula.either(first, second))
                    self._join(block, a, b, formula.both_given_either(first, second))
                else:
                    continue
            elif node in terminals:
                ((neighbour, part),) = around.items()
                self.require(part)
                if neighbour not in terminals:
                    self._make_terminal(block, neighbour)
                    waiting.extend(links[neighbour])
            terminals.discard(node)
            for neighbour in links.pop(node):
                del links[neighbour][node]
                waiting.append(neighbour)

    def _split(self, whole: Block) -> Iterator[Block]:
        """Cuts at every node whose loss parts the network; keeps the blocks between terminals."""
        links, root = whole.links, min(whole.terminals)
        # A depth-first search: `reach` is the earliest node that a subtree has a link to.
        found, reach = {root: 0}, {root: 0}
        path, unassigned = [(root, iter(links[root]), 0)], [root]
        pieces: list[set[int]] = []
        while path:
            node, neighbours, position = path[-1]
            for other in neighbours:
                if other not in found:
                    found[other] = reach[other] = len(found)
                    path.append((other, iter(links[other]), len(unassigned)))
                    unassigned.append(other)
                    break
                reach[node] = min(reach[node], found[other])
            else:
                path.pop()
                if not path:
                    break
                parent = path[-1][0]
                reach[parent] = min(reach[parent], reach[node])
                if reach[node] >= found[parent]:
                    piece = set(unassigned[position:])
                    del unassigned[position:]
                    if piece & whole.terminals:
                        self._make_terminal(whole, parent)
                        pieces.append(piece | {parent})
        if not whole.terminals <= found.keys():
            self.require(self.formula.add(0.0, 1.0))
            return
        for piece in pieces:
            inside = {a: {b: part for b, part in links[a].items() if b in piece} for a in piece}
            yield Block(inside, piece & whole.terminals)
