"""A network's links and nodes as tables, the most important first."""

import numpy as np
import pandas as pd

from ...data.arrays import Floats
from ...data.network.variant import Variant
from .needs import Chance


def link_frame(variant: Variant, chance: Chance, passengers: float | None) -> pd.DataFrame:
    links, nodes, graph = variant.network.links, variant.network.nodes, variant.graph
    frame = pd.DataFrame(
        {
            "link": [link.name for link in links],
            "from": [nodes[link.start].name for link in links],
            "to": [nodes[link.end].name for link in links],
            "minutes": graph.minutes,
        }
    )
    return _ranked(frame, graph.link_failure, chance.link_importance, variant.present, passengers)


def node_frame(variant: Variant, chance: Chance, passengers: float | None) -> pd.DataFrame:
    nodes = variant.network.nodes
    x, y = np.array([node.place or (np.nan, np.nan) for node in nodes]).T
    frame = pd.DataFrame({"node": [node.name for node in nodes], "x": x, "y": y})
    present = ~np.isin(np.arange(len(nodes)), list(variant.removed_nodes))
    return _ranked(frame, variant.graph.node_failure, chance.node_importance, present, passengers)


def _ranked(
    frame: pd.DataFrame,
    failure: Floats,
    importance: Floats | None,
    present: np.ndarray,
    passengers: float | None,
) -> pd.DataFrame:
    frame["reliability"] = (1 - failure).round(15)
    if importance is None:
        return frame.loc[present].reset_index(drop=True)
    frame = frame.assign(birnbaum=importance, gain=importance * failure).loc[present]
    if passengers is not None:
        frame["cut_off_if_failed"] = frame["birnbaum"] * passengers
        frame["cut_off_expected"] = frame["gain"] * passengers
    # Rounded, so that equal links keep the order of the sheet.
    order = (-frame["birnbaum"].map("{:.9e}".format).astype(float)).argsort(kind="stable")
    return frame.iloc[order].reset_index(drop=True)
