"""Our curves, with the printed points on them."""

from matplotlib.axes import Axes
from matplotlib.legend_handler import HandlerTuple
from matplotlib.ticker import MaxNLocator

from ....models.reproduction import Curve
from ..charts import COLOURS, chart
from ..page import Chart

# Hollow, and each smaller than the last, so that points which coincide all show.
_MARKS = (("o", 11), ("s", 7.5), ("^", 6.5), ("D", 4))
_DASHES = ("-", "--", "-.", ":")
_LONGEST_PAIRED_LABEL = 32


def curve_chart(curve: Curve) -> Chart:
    names = [each.name for each in curve.series]
    columns = 1 if max(map(len, names)) > _LONGEST_PAIRED_LABEL else 2

    def draw(axes: Axes) -> None:
        handles = []
        for number, series in enumerate(curve.series):
            colour, (shape, size) = COLOURS[number], _MARKS[number]
            ours = [[point[axis] for point in series.computed] for axis in (0, 1)]
            theirs = [[point[axis] for point in series.published] for axis in (0, 1)]
            lone = "." if len(series.computed) == 1 else ""
            line = axes.plot(*ours, color=colour, linestyle=_DASHES[number], marker=lone)
            marks = axes.plot(
                *theirs, shape, color=colour, linestyle="", markersize=size, fillstyle="none"
            )
            handles.append((*line * bool(series.computed), *marks * bool(series.published)))
        points = [point for each in curve.series for point in (*each.computed, *each.published)]
        for place, axis in enumerate((axes.xaxis, axes.yaxis)):
            if all(float(point[place]).is_integer() for point in points):
                axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        axes.set_xlabel(_capitalised(curve.x_label))
        axes.set_ylabel(_capitalised(curve.y_label))
        axes.legend(
            handles,
            names,
            handler_map={tuple: HandlerTuple()},
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            borderaxespad=0.1,
        )

    top = 0.15 + 0.25 * -(-len(names) // columns)
    caption = f"{curve.title.rstrip('.')}. Lines are ours, and marks are printed."
    return chart(caption, draw, height=3.1 + top, top=top)


def _capitalised(label: str) -> str:
    """A Greek letter is a symbol, and keeps its case."""
    return label[0].upper() + label[1:] if label[:1].isascii() and label else label
