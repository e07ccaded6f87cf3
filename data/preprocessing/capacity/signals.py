"""The six signal headways of a conventional station: given in `headways`, or derived."""

from itertools import product
from typing import Any

from ...arrays import Floats
from ...errors import Problem
from .railway import GapError, Railway

LEAST_MEETING_SECONDS = 25


class Signals:
    def __init__(self, railway: Railway) -> None:
        self._railway, self._table = railway, railway.book.tables["headways"]
        self._rows: dict[tuple[Any, ...], tuple[int, dict[str, Any]]] = {
            (v["station"], v["leading"], v["following"]): (row, v) for row, v in self._table.rows()
        }
        self._known: dict[tuple[str, int], Floats] = {}

    def seconds(self, kind: str, arriving: int) -> Floats:
        """At the end station of the section `arriving`, by leading and following type."""
        if (kind, arriving) not in self._known:
            found = self._railway.full(0)
            for i, j in product(range(len(found)), repeat=2):
                found[i, j] = self._pair(kind, arriving, i, j)
            least = LEAST_MEETING_SECONDS if kind == "meeting" else 0
            self._known[kind, arriving] = found.clip(least)
        return self._known[kind, arriving]

    def _pair(self, kind: str, arriving: int, i: int, j: int) -> float:
        station, types = self._railway.layout.sections[arriving].end, self._railway.types
        keys = product((station, None), (types[i], None), (types[j], None))
        rows = [self._rows[key] for key in keys if key in self._rows]
        for _, values in rows:
            if values[kind] is not None:
                return values[kind]
        try:
            return self._derive(kind, arriving, i, j)
        except GapError:
            if not self._rows:
                raise
            message = (
                f"there is no {kind} for '{types[i]}' followed by '{types[j]}'. Give it in "
                "headways, or give both types a length and a speed in trains."
            )
            if rows:
                raise GapError(self._table.problem(rows[-1][0], kind, message)) from None
            raise GapError(Problem(message, "headways")) from None

    def _derive(self, kind: str, arriving: int, i: int, j: int) -> float:
        railway = self._railway
        site, back = (
            railway.site(railway.layout.sections[arriving].end),
            railway.layout.reverse(arriving),
        )
        if kind == "meeting":
            return site.route_setting
        follower, limit = railway.motion(j, arriving), site.points_speed
        platform = follower.length + site.offset
        over_points = follower.enter(platform + site.points, site.separation, limit)
        if kind == "arrival_other_track":
            return site.route_setting + over_points
        if kind == "crossing":
            leader = railway.motion(i, back)
            clearing = leader.leave(leader.length + site.offset + site.points, limit)
            return clearing + site.route_setting + over_points
        times = []
        for onward in railway.onward(arriving) or [back]:
            leader = railway.motion(i, onward)
            own = leader.length + site.offset
            if kind == "departure_other_track":
                block = railway.motion(j, onward).separation(site.separation)
                times.append(leader.leave(own + site.points + block))
            else:
                approach = follower.enter(platform, site.separation)
                times.append(site.dwell + leader.leave(own) + approach)
        return max(times) + site.route_setting
