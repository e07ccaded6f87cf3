"""Chances built from other chances, remembered so that one pass back gives every importance."""

from collections.abc import Iterable


class Formula:
    """A growing list of parts, known by number. Each has a chance of working and one of failing.

    Neither chance comes from the other by subtraction, so the smaller keeps its digits.
    """

    def __init__(self, failures: list[float]) -> None:
        self.fails = list(failures)
        self.works = [1 - failure for failure in failures]
        self._slopes: list[tuple[int, Iterable[tuple[int, float]]]] = []

    def add(self, works: float, fails: float, slopes: Iterable[tuple[int, float]] = ()) -> int:
        """`slopes` pairs earlier parts with the derivative of this one's chance by theirs."""
        part = len(self.works)
        self.works.append(works)
        self.fails.append(fails)
        self._slopes.append((part, slopes))
        return part

    def both(self, a: int, b: int) -> int:
        p, q = self.works, self.fails
        return self.add(p[a] * p[b], q[a] + p[a] * q[b], ((a, p[b]), (b, p[a])))

    def either(self, a: int, b: int) -> int:
        p, q = self.works, self.fails
        return self.add(p[a] + q[a] * p[b], q[a] * q[b], ((a, q[b]), (b, q[a])))

    def both_given_either(self, a: int, b: int) -> int:
        p, q = self.works, self.fails
        either = p[a] + q[a] * p[b]
        if either == 0:
            # Mending just one of them, as an importance does, still leaves the other failed.
            return self.add(0.0, 1.0)
        share_a, share_b = p[a] / either, p[b] / either
        slopes = ((a, share_b**2), (b, share_a**2))
        return self.add(share_a * p[b], share_a * q[b] + share_b * q[a], slopes)

    def importances(self, whole: int) -> list[float]:
        """The derivative of `whole` by each part: for a link or node, Birnbaum's importance."""
        importance = [0.0] * len(self.works)
        importance[whole] = 1.0
        for part, slopes in reversed(self._slopes):
            for earlier, slope in slopes:
                importance[earlier] += importance[part] * slope
        return importance
