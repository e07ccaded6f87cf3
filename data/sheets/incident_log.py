"""The sheets and settings from which incidents are derived."""

from ..schema import Column, Sheet

LOG_SHEETS: tuple[Sheet, ...] = ()
LOG_SETTINGS: tuple[Column, ...] = ()
