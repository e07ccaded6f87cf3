"""A network as the solvers see it: nodes and links are numbers."""

from dataclasses import dataclass

from ..arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """Undirected. Parallel links, loops and lone nodes are legal, and so are chances of 0 and 1.

    It holds the chances of failing, so that one of 1e-15 keeps its digits.
    """

    ends: Ints
    """A row of two nodes for each link."""
    link_failure: Floats
    node_failure: Floats
    minutes: Floats
    """By link, 0 or more. Not NaN where a need has a time limit."""
