"""An operator's incident log, as published."""

from .rows import Log, read_log

__all__ = ["Log", "read_log"]
