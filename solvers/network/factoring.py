"""Plain factoring, as in the papers: the slow, readable reference for the fast methods.

    R = p · R(the part cannot fail) + (1 − p) · R(the part is deleted)

A link that cannot fail is as good as contracted, and keeps its running time.
"""

from collections.abc import Sequence

from ...data.network.graph import Graph
from ...models.network.needs import Chance, Need
from .paths import Router, part_failures, parts_where


def factor(graph: Graph, needs: Sequence[Need]) -> Chance:
    router, failure = Router(graph), part_failures(graph)

    def split(sure: set[int], lost: set[int]) -> tuple[float, float]:
        used: set[int] = set()
        for need in needs:
            parts = router.witness(need, lost)
            if parts is None:
                return 0.0, 1.0
            used |= parts
        if used <= sure:
            return 1.0, 0.0
        part = min(used - sure)
        q = float(failure[part])
        kept, deleted = split(sure | {part}, lost), split(sure, lost | {part})
        return (1 - q) * kept[0] + q * deleted[0], (1 - q) * kept[1] + q * deleted[1]

    return Chance(*split(parts_where(failure == 0), parts_where(failure == 1)))
