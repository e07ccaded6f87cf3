"""The parts of a report, and their rendering. Plain strings are always escaped."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from ...models.record import RunRecord

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Bar:
    """A table cell with a bar. `length` and `mark` are shares of the cell's width."""

    text: str
    length: float
    mark: float | None = None
    alarm: bool = False


@dataclass(frozen=True)
class Shade:
    """A cell of a heat map: `depth` runs from 0, white, to 1, dark."""

    text: str
    depth: float


@dataclass(frozen=True)
class Noted:
    """A cell with a second line in small type."""

    text: str
    note: str


Cell = str | Bar | Shade | Noted


@dataclass(frozen=True)
class Table:
    """The first `labels` columns are words, set left; the others are figures."""

    head: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    labels: int = 1
    total_rows: int = 0
    style: str = ""
    """A class of page.css: `dense` suits many rows, and `dense map` many columns too."""


@dataclass(frozen=True)
class Chart:
    svg: Markup
    caption: str


@dataclass(frozen=True)
class Folded:
    """Blocks that show on a click, and always in print."""

    title: str
    blocks: "Sequence[Block]"


Block = str | Table | Chart | Folded
"""A plain string is a paragraph, and `Markup` goes in as it is."""


@dataclass(frozen=True)
class Section:
    """One with no blocks is left out."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    title: str
    answer: Sequence[str]
    sections: Sequence[Section]
    run: RunRecord
    assets: Sequence[str] = ()
    """Further .css and .js files of this folder."""


def render(page: Page) -> str:
    def inlined(suffix: str) -> list[Markup]:
        names = [name for name in ("page.css", "page.js", *page.assets) if name.endswith(suffix)]
        return [Markup((_HERE / name).read_text(encoding="utf-8")) for name in names]

    return _template().render(
        page=page,
        sections=[each for each in page.sections if each.blocks],
        styles=inlined(".css"),
        scripts=inlined(".js"),
    )


def shown(value: object) -> str:
    """A setting's value as a user would write it."""
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.filters["percent"] = lambda share: f"{100 * min(max(share, 0), 1):.1f}%"
    environment.filters["shown"] = shown
    return environment.get_template("page.html")
