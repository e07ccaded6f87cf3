"""The network drawn, with its links shaded by importance."""

from collections import Counter

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ....data.arrays import Floats, Ints
from ....models.network.result import NetworkResult
from ...output.network_words import people
from ..charts import INK, chart, legend_above, shortened
from ..layout import layout
from ..page import Block

_MOST_NODES, _FEW_NODES = 1500, 60
_SHADES = colormaps["Blues"]


def drawing(result: NetworkResult) -> Block:
    names = list(dict.fromkeys([*result.nodes["node"], *result.links["from"], *result.links["to"]]))
    if len(names) > _MOST_NODES or not len(result.links):
        return f"Only networks with links, and at most {_MOST_NODES:,} nodes, are drawn."
    number = {name: n for n, name in enumerate(names)}
    ends = np.array([[number[name] for name in result.links[end]] for end in ("from", "to")]).T
    places = result.nodes.set_index("node").reindex(names)[["x", "y"]].to_numpy(float)
    placed = len(result.nodes) and np.isfinite(places[: len(result.nodes)]).all()
    if not placed:
        places = layout(len(names), ends)
    # The links of a removed node lead nowhere.
    there = (ends < len(result.nodes)).all(axis=1)
    ranked = "birnbaum" in result.links
    importance = result.links["birnbaum"].to_numpy(float) if ranked else np.zeros(len(ends))
    ends, importance, places = ends[there], importance[there], places[: len(result.nodes)]
    most = importance.max(initial=0) or 1

    def draw(axes: Axes) -> None:
        shares = np.clip(importance / most, 0, 1)[::-1]
        curves = _curves(places, ends[::-1])
        axes.add_collection(
            LineCollection(
                curves, colors=_shade(shares), linewidths=_width(shares), capstyle="round"
            )
        )
        if len(places) <= _FEW_NODES:
            axes.plot(*places.T, "o", ms=5, color=INK, mfc="white")
        _label(axes, result, places, ends)
        for share in (0, 0.25, 1) if importance.any() else ():
            axes.plot(
                [],
                [],
                "-",
                color=_shade(np.array(share)),
                lw=_width(np.array(share)),
                label=people(share * most * result.passengers)
                if result.passengers
                else f"{share * most:.2g}",
            )
        if importance.any():
            legend_above(axes)
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.2, 0.1)
        axes.set_axis_off()

    meaning = (
        "cut off more passengers when they fail"
        if result.passengers
        else "are more important (Birnbaum)"
    )
    caption = f"Thicker, darker links {meaning}. " if ranked else ""
    caption += (
        "Drawn from the coordinates." if placed else "A sketch: not every node has coordinates."
    )
    return chart(caption, draw, height=5.5, left=0.1, right=0.1, top=0.4, bottom=0.1)


def _shade(shares: Floats) -> Floats:
    return _SHADES(0.35 + 0.65 * np.sqrt(shares))


def _width(shares: Floats) -> Floats:
    return 1 + 4.5 * np.sqrt(shares)


def _curves(places: Floats, ends: Ints) -> list[Floats]:
    """Parallel links bow apart."""
    seen, curves = Counter[tuple[int, ...]](), []
    for pair in map(tuple, np.sort(ends, axis=1)):
        start, end = places[list(pair)]
        bow = (seen[pair] + 1) // 2 * (-1) ** seen[pair] * 0.15
        seen[pair] += 1
        middle = (start + end) / 2 + bow * (end - start)[::-1] * (-1, 1)
        curves.append(np.array([start, middle, end] if bow else [start, end]))
    return curves


def _label(axes: Axes, result: NetworkResult, places: Floats, ends: Ints) -> None:
    """The nodes asked about come first, then outlying ends and junctions, where there is room."""
    names, links = result.nodes["node"].tolist(), np.bincount(ends.ravel(), minlength=len(places))
    asked = [name in result.terminals for name in names]
    axes.plot(*places[asked].T, "s", ms=8, color=INK, mfc="gold")
    size = np.ptp(places, axis=0).max() or 1
    taken: list[tuple[float, float, float]] = []
    outwards = np.argsort(-np.hypot(*(places - places.mean(axis=0)).T), kind="stable").tolist()
    for node in sorted(outwards, key=lambda n: (not asked[n], links[n] == 2)):
        text, (x, y) = shortened(names[node], 20), places[node] / size
        half = 0.011 * len(text) + 0.01
        room = all(abs(x - a) > half + other or abs(y - b) > 0.045 for a, b, other in taken)
        if room and len(taken) < (30 if len(names) <= _FEW_NODES else 9):
            taken.append((x, y, half))
            box = {"facecolor": "white", "alpha": 0.7, "pad": 0.5, "lw": 0}
            weight = "bold" if asked[node] else "normal"
            axes.annotate(
                text,
                tuple(places[node]),
                (0, 7),
                textcoords="offset points",
                ha="center",
                fontsize=9,
                weight=weight,
                bbox=box,
            )
