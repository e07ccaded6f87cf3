"""LinTim's line-planning files, as a line whose cheapest plan solves LinTim's cost model."""

from .sheets import read_lintim

__all__ = ["read_lintim"]
