"""An operator's incident log, as published."""

from .rows import Log, is_log, read_log

__all__ = ["Log", "is_log", "read_log"]
