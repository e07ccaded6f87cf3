"""Matplotlib charts as inline SVG, in one look.

Text stays text, so the browser's fonts draw any script. No series differs by colour alone.
"""

import io
import re
import unicodedata
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter

from .page import Chart

INK, GREY = "#1a1a1a", "#777777"
BLUE, RED, GREEN, PINK, ORANGE, SKY = COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
)  # fmt: skip
"""Okabe and Ito's palette."""
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
WIDTH = 6.0
"""Inches. Narrow enough that 12-point type can still be read on a phone."""
_LOOK: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "railbalance",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 12,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "legend.fontsize": 10,
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=_DASHES),
}


def chart(
    caption: str,
    draw: Callable[[Axes], object],
    *,
    height: float = 3.4,
    left: float = 0.95,
    right: float = 0.2,
    top: float = 0.15,
    bottom: float = 0.6,
) -> Chart:
    """Sizes are in inches. Margins are given, since fitting them would draw everything twice."""
    with matplotlib.rc_context(_LOOK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+.* missing from|Matplotlib currently does not")
        figure = Figure(figsize=(WIDTH, height))
        box = (
            left / WIDTH,
            bottom / height,
            1 - (left + right) / WIDTH,
            1 - (top + bottom) / height,
        )
        axes = figure.add_axes(box)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: compact(value)))
        draw(axes)
        text = io.StringIO()
        FigureCanvasSVG(figure).print_svg(text)
    return Chart(_inlined(text.getvalue()), caption)


def legend_above(axes: Axes, columns: int = 3) -> None:
    """Needs a `top` margin of 0.15 and 0.25 for each row."""
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.1)


def compact(value: float) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e4, "k")):
        if abs(value) >= size:
            return f"{value / (1e3 if suffix == 'k' else size):.6g}{suffix}".replace("-", "−")
    return f"{value:z,.6g}".replace("-", "−")


def shortened(name: str, width: int) -> str:
    """A label of at most `width` Latin letters; a Chinese character takes the room of two."""
    used = 0
    for place, letter in enumerate(name):
        used += 2 if unicodedata.east_asian_width(letter) in "WF" else 1
        if used > width:
            return f"{name[: max(place - 1, 1)]}…"
    return name


def _inlined(svg: str) -> Markup:
    svg = svg[svg.index("<svg") :]
    # The style sheet would apply to the whole page, and group ids would repeat in it.
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg, flags=re.DOTALL)
    return Markup(re.sub(r">\s+<", "><", re.sub(r'<g id="[^"]*"', "<g", svg)))
