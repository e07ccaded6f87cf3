"""From a log of incidents to classes with rates. Only `rates` needs scipy, so it stays out."""

from .classes import IncidentClass
from .from_book import logged_classes

__all__ = ["IncidentClass", "logged_classes"]
