"""A GTFS feed, turned into the sheets of a line workbook. docs/gtfs.md states the rules."""

from .feed import read_feed

__all__ = ["read_feed"]
