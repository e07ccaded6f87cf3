"""The state diagram of one design."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from ....data.arrays import Floats
from ....models.crossing.result import CrossingResult, of_design
from ...output.crossing_words import figure
from ..charts import BLUE, GREY, INK, RED, chart, shortened
from ..layout import layout
from ..page import Block

_MOST_STATES, _FEW_STATES, _MOST_LABELS = 20, 8, 24
_BEND = 0.14


def diagram(result: CrossingResult, design: str | None) -> Block:
    states, moves = of_design(result.steady_state, design), of_design(result.rates, design)
    if len(states) > _MOST_STATES:
        return f"It has {len(states):,} states. Chains of up to {_MOST_STATES} are drawn."
    names = states["state"].tolist()
    start = of_design(result.designs, design)["start"].tolist()[0]
    moves = moves.loc[moves["rate"] > 0]
    ends = [(names.index(a), names.index(b)) for a, b in moves[["from", "to"]].to_numpy()]
    places, size = _places(len(names), ends), 10 if len(names) <= _FEW_STATES else 7
    labelled = len(ends) <= _MOST_LABELS

    def draw(axes: Axes) -> None:
        axes.set(xlim=(-1.3, 1.3), ylim=(-1.25, 1.25))
        axes.set_axis_off()
        boxes = [
            _box(axes, place, name, chance, size, name == start, name == result.hazard)
            for place, name, chance in zip(places, names, states["probability"], strict=True)
        ]
        for (a, b), rate in zip(ends, moves["rate"], strict=True):
            colour = RED if names[b] == result.hazard else GREY
            bend = _BEND if (b, a) in ends else 0
            arrow = FancyArrowPatch(
                tuple(places[a]),
                tuple(places[b]),
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={bend}",
                patchA=boxes[a].get_bbox_patch(),
                patchB=boxes[b].get_bbox_patch(),
                mutation_scale=13,
                color=colour,
                zorder=3,
            )
            axes.add_patch(arrow)
            if labelled:
                across, up = places[b] - places[a]
                x, y = (places[a] + places[b] + bend * np.array([up, -across]) * 1.3) / 2
                back = {"fc": "white", "ec": "none", "pad": 1}
                axes.text(x, y, figure(rate), size=size - 1, ha="center", va="center", bbox=back)

    caption = "Boxes show long-run probabilities" + (", and arrows rates an hour" * labelled)
    caption += f". The start is {start}." + f" The hazard is {result.hazard}." * (
        result.hazard in names
    )
    return chart(caption, draw, height=4.6, left=0.05, right=0.05, top=0.05, bottom=0.05)


def _places(count: int, ends: list[tuple[int, int]]) -> Floats:
    """On a ring, in the order that keeps neighbours close. A state joined to all is its centre."""
    pairs = {(min(each), max(each)) for each in ends}
    hubs = [n for n in range(count) if count > 4 and sum(n in p for p in pairs) == count - 1]
    rough = layout(count, np.array([*pairs] or [(0, 0)]))
    across, up = (rough - rough.mean(axis=0)).T
    ring = [n for n in np.argsort(np.arctan2(up, across)).tolist() if n not in hubs[:1]]
    angles = np.pi - 2 * np.pi * (np.arange(len(ring)) - ring.index(min(ring))) / len(ring)
    places = np.zeros((count, 2))
    places[ring] = np.column_stack([np.cos(angles), np.sin(angles)])
    return places


def _box(
    axes: Axes, place: Floats, name: str, chance: float, size: int, start: bool, hazard: bool
) -> Text:
    lines = [shortened(line, 14) for line in textwrap.wrap(name, 13, max_lines=2, placeholder="…")]
    edge, fill = (RED, "#fbe9dc") if hazard else (BLUE, "#e3f1fa") if start else (INK, "white")
    return axes.text(
        place[0],
        place[1],
        "\n".join([*lines, figure(chance)]),
        size=size,
        ha="center",
        va="center",
        zorder=2,
        bbox={"boxstyle": "round,pad=0.4", "fc": fill, "ec": edge, "lw": 1 + (hazard or start)},
    )
