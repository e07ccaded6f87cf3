"""Which services run on which day. Days are ordinals, as in `datetime.date.toordinal`."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from .files import FeedFiles
from .values import A_DATE, day_number, whole

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Some calendars end in the year 9999.
_DAYS_SURVEYED = 3660
_LAST_DAY = datetime.date.max.toordinal()

Days = NDArray[np.int64]


def in_words(day: int) -> str:
    date = datetime.date.fromordinal(day)
    return f"{_WEEK[date.weekday()].title()} {date.isoformat()}"


class Calendar:
    def __init__(self, files: FeedFiles, trips: Mapping[str, int]) -> None:
        """`trips` counts the trips of each service that matters."""
        self._trips = trips
        self._weeks: dict[str, list[tuple[int, int, NDArray[np.bool_]]]] = {}
        self._changes: dict[str, dict[int, bool]] = {}
        columns = ("service_id", "start_date", "end_date", *_WEEK)
        rows = files.read("calendar.txt", columns, optional=True)
        rows = rows.where(rows.parsed("service_id", trips.__contains__, "", bool))
        starts, ends = (rows.parsed(c, day_number, A_DATE, int).tolist() for c in columns[1:3])
        flags = [rows.parsed(c, lambda x: whole(x, 0, 1), "is not 0 or 1.", bool) for c in _WEEK]
        for service, *week in zip(
            rows.text("service_id"), starts, ends, np.transpose(flags), strict=True
        ):
            self._weeks.setdefault(service, []).append(tuple(week))
        columns = ("service_id", "date", "exception_type")
        rows = files.read("calendar_dates.txt", columns, optional=True)
        rows = rows.where(rows.parsed("service_id", trips.__contains__, "", bool))
        days = rows.parsed("date", day_number, A_DATE, int).tolist()
        wanted = "is not 1 (service added) or 2 (service removed)."
        added = rows.parsed("exception_type", lambda x: whole(x, 1, 2) == 1, wanted, bool)
        for service, day, runs in zip(rows.text("service_id"), days, added, strict=True):
            self._changes.setdefault(service, {})[day] = runs

    def undated(self) -> list[str]:
        return [each for each in self._trips if not (each in self._weeks or each in self._changes)]

    def services(self, day: int) -> set[str]:
        running = {each for each in self._trips if self._runs(each, np.array([day]))[0]}
        if running:
            return running
        days, _ = self._survey(range(max(day - 400, 1), min(day + 400, _LAST_DAY)))
        nearest = sorted(days[np.argsort(abs(days - day), kind="stable")[:3]])
        raise InputError(
            f"No train runs on {in_words(day)}. The feed has service from {in_words(days[0])} to "
            f"{in_words(days[-1])}. Choose a date such as {', '.join(map(in_words, nearest))}."
        )

    def typical_day(self) -> int:
        """The first weekday with the commonest count of trips; thin days and holidays aside."""
        days, trips = self._survey(())
        if (weekdays := (days - 1) % 7 < 5).any():
            days, trips = days[weekdays], trips[weekdays]
        often = Counter(trips[2 * trips > trips.max()].tolist())
        usual = days[trips == max(often, key=lambda count: (often[count], count))].tolist()
        # Many feeds run their usual timetable on paper through the holidays.
        dates = map(datetime.date.fromordinal, usual)
        ordinary = (each for each in dates if (1, 6) < (each.month, each.day) < (12, 20))
        return next(map(datetime.date.toordinal, ordinary), usual[0])

    def _runs(self, service: str, days: Days) -> NDArray[np.bool_]:
        runs = np.zeros(len(days), bool)
        for start, end, week in self._weeks.get(service, ()):
            runs |= (start <= days) & (days <= end) & week[(days - 1) % 7]
        if changes := self._changes.get(service):
            runs &= ~np.isin(days, list(changes))
            runs |= np.isin(days, [day for day, added in changes.items() if added])
        return runs

    def _survey(self, also: Iterable[int]) -> tuple[Days, Days]:
        """Days that have service, in order, and the trips of each."""
        candidates = set(also).union(*self._changes.values())
        for start, end in {week[:2] for weeks in self._weeks.values() for week in weeks}:
            span = range(start, end + 1)
            candidates.update(span[:_DAYS_SURVEYED], span[-7:])
        days = np.array(sorted(candidates), np.int64)
        trips = np.zeros(len(days), np.int64)
        for service, count in self._trips.items():
            trips += count * self._runs(service, days)
        if not trips.any():
            raise InputError(
                "No date has service: neither calendar.txt nor calendar_dates.txt gives a day to "
                "the service_id of any chosen trip in trips.txt. Add the days there."
            )
        return days[trips > 0], trips[trips > 0]
