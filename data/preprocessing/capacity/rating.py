"""Capacity, bottleneck and utilisation under today's mix of trains."""

from collections.abc import Iterator, Sequence
from math import isnan
from typing import Any

import numpy as np

from ...book import Book
from ...line.engineering import Engineering
from ...line.sections import Layout
from ...line.types import Floats, Period, Service
from .derivation import Derivation
from .mix import mean

# UIC Code 406: the advised use in the peak hour and over the whole day.
UIC_SUBURBAN, UIC_MIXED = (0.85, 0.70), (0.75, 0.60)


def todays_trains(
    book: Book, engineering: Engineering, services: Sequence[Service], period: Period
) -> Floats:
    """Current and fixed trains an hour, by section and type."""
    trains, types = period.fixed_by_type.copy(), engineering.train_types
    type_of = {v["pattern"]: v["train_type"] or types[0] for _, v in book.tables["patterns"].rows()}
    if period.current is not None:
        for service, count in zip(services, period.current, strict=True):
            trains[list(service.sections), types.index(type_of[service.pattern.name])] += count
    return trains


def hourly(book: Book, minutes: Floats, succession: Floats) -> float:
    return 60 / ((1 + book.settings["margin"]) * mean(minutes, succession))


def rate_sections(
    book: Book, layout: Layout, derived: Derivation, trains: Floats, successions: Sequence[Floats]
) -> Iterator[dict[str, Any]]:
    places = derived.engineering.places.copy()
    if book.settings["train_capacity"]:
        places[:] = book.settings["train_capacity"]
    for index, (section, succession) in enumerate(zip(layout.sections, successions, strict=True)):
        own = hourly(book, derived.engineering.headways[index], succession)
        capacity, place, cause = section.capacity, None, "given"
        if isnan(capacity):
            worst = max(derived.limits[index], key=lambda limit: mean(limit.seconds, succession))
            capacity, place, cause = own, worst.place, worst.cause
        shares = succession.sum(axis=1)
        peak, day = UIC_MIXED if np.count_nonzero(shares) > 1 else UIC_SUBURBAN
        if book.settings["line_kind"]:
            peak, day = UIC_SUBURBAN if book.settings["line_kind"] == "suburban" else UIC_MIXED
        yield {
            "from": section.start,
            "to": section.end,
            "capacity": capacity,
            "derived_capacity": own,
            "bottleneck": place,
            "cause": cause,
            "passenger_capacity": capacity * mean(places, shares),
            "trains_per_hour": trains[index].sum(),
            "utilisation": trains[index].sum() / capacity,
            "uic_peak": peak,
            "uic_day": day,
        }
