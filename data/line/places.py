"""Which effects a `by_place` incident has, and in what shares."""

from ..book import Book
from ..reading import name_key
from .effects import BLOCKED
from .engineering import SINGLE_TRACK, STATION_TRACK, TWO_STATION_TRACKS

BY_PLACE = "by_place"
_EFFECTS_BY_TRACKS_LOST = {1: (STATION_TRACK, SINGLE_TRACK), 2: (TWO_STATION_TRACKS, BLOCKED)}


class Places:
    def __init__(self, book: Book) -> None:
        self._settings = book.settings
        self.causes = {name_key(v["cause"]): v for _, v in book.tables["causes"].rows()}

    def split(self, cause: str) -> list[tuple[float, tuple[str, ...]]]:
        """Shares of the rate, each with the effects that it has at once."""
        known = self.causes.get(name_key(cause), {"place": "anywhere", "tracks_lost": 1})
        at_station, on_line = _EFFECTS_BY_TRACKS_LOST[int(known["tracks_lost"])]
        if known["place"] != "anywhere":
            return [(1.0, (at_station if known["place"] == "station" else on_line,))]
        station, line = self._settings["station_share"], self._settings["open_line_share"]
        parts = [
            (station, (at_station,)),
            (line, (on_line,)),
            (1 - station - line, (at_station, on_line)),
        ]
        return [part for part in parts if part[0] > 1e-9]
