"""Amounts between places, such as demand: a long table or matrices, on one sheet or several."""

from .gather import Gathered, gather
from .separate_file import DemandFile
from .titles import period_suffix

__all__ = ["DemandFile", "Gathered", "gather", "period_suffix"]
