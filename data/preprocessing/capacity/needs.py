"""Which incident capacities a workbook relies on but does not give."""

from ...book import Book
from ...line.effects import effect_key
from ...line.places import BY_PLACE, Places
from ...line.sections import Layout


def given_capacities(book: Book, layout: Layout) -> dict[tuple[int, str], float]:
    """By section and effect. Rows that name no section are reported where the sheet is checked."""
    own = {
        (layout.index[v["from"], v["to"]], effect_key(v["effect"])): v["capacity"]
        for _, v in book.tables["incident_capacity"].rows()
        if (v["from"], v["to"]) in layout.index
    }
    return {(layout.reverse(s), effect): value for (s, effect), value in own.items()} | own


def needed_effects(book: Book, layout: Layout) -> dict[tuple[int, str], int]:
    """By section and effect: the first row of `incidents` that needs it derived."""
    places, given = Places(book), given_capacities(book, layout)
    named: dict[tuple[str, int | None], int] = {}
    for row, v in book.tables["incidents"].rows():
        effects = [effect_key(v["effect"])]
        if effects == [BY_PLACE]:
            effects = [
                each for _, part in places.split(v["cause"] or v["incident"]) for each in part
            ]
        for effect in effects:
            named.setdefault((effect, layout.index.get((v["from"], v["to"]))), row)
    needed: dict[tuple[int, str], int] = {}
    for (effect, one), row in named.items():
        for section in range(len(layout.sections)) if one is None else (one, layout.reverse(one)):
            if (section, effect) not in given:
                needed.setdefault((section, effect), row)
    return needed
