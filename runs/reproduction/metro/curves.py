"""Our sensitivity and trade-off curves, with the printed points."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ....models.reproduction import Curve, Series
from .printed import DIRECTIONS, Printed
from .service import Optima, Service, mean_utilisation, setting
from .tables import SectionDelays, trains_in

_MEAN = "Mean utilisation (%)"


@dataclass(frozen=True)
class Sweep:
    name: str
    unit: str
    tables: tuple[str, str]
    settings: Sequence[str]
    values: Sequence[float]

    @property
    def points(self) -> Mapping[str, float]:
        """Each value, by its changes as the printed tables write them."""
        return {" ".join(f"{name}={x:g}" for name in self.settings): x for x in self.values}


_PRICE = Sweep(
    "Operating cost", "NT$ a train-km", ("4.34", "4.35"), ["cost_per_train_km"], range(0, 1401, 50)
)
SWEEPS = (
    _PRICE,
    Sweep(
        "Value of time",
        "NT$ a minute",
        ("4.38", "4.39"),
        ["value_of_time"],
        [n / 4 for n in range(2, 21)],
    ),
    Sweep(
        "Weight of delay",
        "factor",
        ("4.41", "4.42"),
        ["incident_weight", "knock_on_weight"],
        [n / 4 for n in (1, 2, 3, *range(4, 21, 2))],
    ),
)


def curves(rows: Sequence[Printed], optima: Optima, minutes: SectionDelays) -> Iterator[Curve]:
    means = [row for row in rows if row.figure.startswith("mean utilisation")]
    for sweep in SWEEPS:
        title = f"{sweep.name} and utilisation (tables {' and '.join(sweep.tables)})"
        printed = [row for row in means if row.table in sweep.tables]
        yield _swept(title, _MEAN, sweep, printed, optima, lambda s: mean_utilisation(s.zones))
    yield _swept(
        "The operator's share of the cost (table 4.36)",
        "Share of cost less riding (%)",
        _PRICE,
        [row for row in rows if row.table == "4.36"],
        optima,
        lambda service: service.operating_share,
    )
    yield _trade_off(means, [row for row in rows if row.table == "4.31"], optima)
    yield _delay([row for row in rows if row.table == "4.24"], minutes)


def _swept(
    title: str,
    y_label: str,
    sweep: Sweep,
    rows: Sequence[Printed],
    optima: Optima,
    measure: Callable[[Service], float],
) -> Curve:
    series = [
        Series(
            way.capitalize(),
            [(x, measure(optima[way][changes])) for changes, x in sweep.points.items()],
            sorted(
                (float(row.changes.rpartition("=")[2]), float(row.published))
                for row in rows
                if row.direction == way
            ),
        )
        for way in DIRECTIONS
    ]
    return Curve("metro", title, f"{sweep.name} ({sweep.unit})", y_label, series)


def _trade_off(means: Sequence[Printed], totals: Sequence[Printed], optima: Optima) -> Curve:
    """The plans of the price sweep, all costed at the case's own price."""
    printed = {(row.direction, row.is_actual): row for row in means if row.table == "4.29"}
    base_price, series = setting("cost_per_train_km"), []
    for way in DIRECTIONS:
        services = [(x, optima[way][changes]) for changes, x in _PRICE.points.items() if x]
        ours = {
            mean_utilisation(s.zones): s.passenger_cost + s.costs["operating"] * base_price / price
            for price, s in services
        }
        points = [
            (float(printed[way, row.is_actual].published), float(row.published))
            for row in totals
            if row.direction == way
        ]
        series.append(Series(way.capitalize(), sorted(ours.items()), sorted(points)))
    title = "Cost and utilisation, with the optimum and the actual service (tables 4.29 and 4.31)"
    return Curve("metro", title, _MEAN, "Cost less riding (NT$)", series)


def _delay(rows: Sequence[Printed], minutes: SectionDelays) -> Curve:
    """The sections whose limit lets all the printed counts run."""
    most = max(map(trains_in, rows))
    sections = [s for s in dict.fromkeys(row.section for row in rows) if most in minutes[s]]
    series = [
        Series(
            section.replace(">", "to"),
            [(trains, delay) for trains, delay in minutes[section].items() if 0 < trains <= most],
            [(trains_in(row), float(row.published)) for row in rows if row.section == section],
        )
        for section in (sections[0], sections[-1])
    ]
    title = "Delay and trains an hour on two sections (table 4.24)"
    return Curve("metro", title, "Trains an hour", "Delay (minutes)", series)
