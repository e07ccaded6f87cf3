"""From a book to a line, with the checks that need the track."""

from dataclasses import fields

from ..book import Book, Table
from ..errors import MOST_PROBLEMS_SHOWN, InputError, Problem
from .incidents import read_incidents
from .patterns import read_services
from .periods import read_periods
from .sections import Layout, read_layout
from .track import Track
from .types import Line, Settings


def build_line(book: Book) -> Line:
    """Raises one InputError for all the problems found."""
    problems: list[Problem] = []
    layout = read_layout(book.tables["sections"])
    services = read_services(book.tables["patterns"], layout, problems)
    served = {section for service in services for section in service.sections}
    # A broken pattern would strand its passengers, and that second complaint is only noise.
    unlisted = 0 if problems else _check_trips(book.tables["demand"], layout, served, problems)
    periods = read_periods(book, layout, services, problems)
    used = served.union(*(period.fixed_trains.nonzero()[0].tolist() for period in periods))
    incidents = read_incidents(
        book.tables["incidents"], book.tables["incident_capacity"], layout, used, problems
    )
    if problems:
        raise InputError(problems, len(problems) + unlisted)
    return Line(
        settings=Settings(**{each.name: book.settings[each.name] for each in fields(Settings)}),
        stations=layout.stations,
        sections=layout.sections,
        patterns=tuple(service.pattern for service in services[::2]),
        services=services,
        incidents=incidents,
        periods=periods,
        warnings=book.warnings,
    )


def _check_trips(demand: Table, layout: Layout, served: set[int], problems: list[Problem]) -> int:
    """Notes the first trips that no train can carry, and returns how many more there are."""
    track = Track(layout.sections, served)
    island: dict[str, int] = {}
    for number, station in enumerate(layout.stations):
        if station not in island:
            island |= dict.fromkeys([station, *track.tree(station)], number)
    trips = demand.frame.loc[demand.frame["passengers"] > 0]
    stranded = trips.loc[trips["origin"].map(island) != trips["destination"].map(island)]
    for row, values in Table(stranded.head(MOST_PROBLEMS_SHOWN), demand.places).rows():
        message = (
            f"no patterns lead from {values['origin']} to {values['destination']}, where "
            f"{values['passengers']:,g} passengers travel. Add or extend a pattern, or remove "
            "these trips."
        )
        problems.append(demand.problem(row, "passengers", message))
    return max(0, len(stranded) - MOST_PROBLEMS_SHOWN)
