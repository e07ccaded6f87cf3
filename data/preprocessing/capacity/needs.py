"""Which incident capacities a workbook relies on but does not give."""

from ...book import Book
from ...line.effects import effect_key
from ...line.engineering import SINGLE_TRACK, STATION_TRACK
from ...line.sections import Layout


def given_capacities(book: Book, layout: Layout) -> dict[tuple[int, str], float]:
    """By section and effect. Rows that name no section are reported where the sheet is checked."""
    own = {
        (layout.index[v["from"], v["to"]], effect_key(v["effect"])): v["capacity"]
        for _, v in book.tables["incident_capacity"].rows()
        if (v["from"], v["to"]) in layout.index
    }
    return {(layout.reverse(s), effect): value for (s, effect), value in own.items()} | own


def needed_effects(book: Book, layout: Layout) -> set[tuple[int, str]]:
    named = {
        (effect_key(v["effect"]), v["from"], v["to"]) for _, v in book.tables["incidents"].rows()
    }
    needed: set[tuple[int, str]] = set()
    for effect, start, end in named:
        one = layout.index.get((start, end))
        sections = range(len(layout.sections)) if one is None else (one, layout.reverse(one))
        effects = (SINGLE_TRACK, STATION_TRACK) if effect == "by_place" else (effect,)
        needed |= {(section, each) for section in sections for each in effects}
    return needed
