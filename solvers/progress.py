"""How a long search says what it is doing."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Told what is being done, how many steps are finished, and how many there are."""


def no_progress(doing: str, done: int, total: int) -> None:
    pass
