"""What a search for one period's plan returns, and the clock it runs against."""

import time
from dataclasses import dataclass

from ...models.plan.assessment import Assessment


@dataclass(frozen=True)
class Solution:
    plan: Assessment
    proven: bool
    bound: float
    """No plan has a lower objective than this, in money."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = None if seconds is None else time.monotonic() + seconds

    def seconds_left(self) -> float | None:
        return None if self._end is None else max(0.0, self._end - time.monotonic())

    def passed(self) -> bool:
        return self.seconds_left() == 0

    def share(self, parts: int) -> "Deadline":
        """An equal part of the time that is left."""
        left = self.seconds_left()
        return Deadline(None if left is None else left / parts)
