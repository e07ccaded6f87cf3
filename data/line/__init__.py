"""A line workbook as checked, frozen values."""

from .build import build_line
from .types import Incident, Line, Pattern, Period, Section, Service, Settings

__all__ = [
    "Incident",
    "Line",
    "Pattern",
    "Period",
    "Section",
    "Service",
    "Settings",
    "build_line",
]
