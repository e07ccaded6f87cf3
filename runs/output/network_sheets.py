"""The sheets of a network's results workbook."""

from pathlib import Path

import pandas as pd

from ...models.network.result import NetworkResult, further_tables
from .run_sheet import run_sheet
from .sheet import ResultSheet, Style
from .workbook import write_workbook

_NOTES = {
    "reliability": "The chance of working.",
    "unreliability": "The chance of failing, worked out directly.",
    "birnbaum": "Reliability with this part working, less that with it failed.",
    "gain": "What reliability would gain: from this upgrade, or from making this part perfect.",
    "exact": "False for an estimate.",
    "without_diversions": "The chance that all its own links and nodes work.",
    "with_diversions": "The chance of any path between its ends within its running time and slack.",
    "critical_nodes": "Losing one cuts off some terminus. Depot and termini are not listed.",
    "critical_links": "Losing one cuts off some terminus.",
    "critical_nodes_for_any": "Losing one cuts off every terminus.",
    "critical_links_for_any": "Losing one cuts off every terminus.",
    "cut_off_if_failed": "The further passengers who have no way through if it fails.",
    "cut_off_expected": "That number, times the chance that it has failed.",
    "passengers_saved": "The expected number of passengers no longer cut off.",
    "before": "With no part removed and no upgrade made.",
}


def write_network_workbook(path: Path, result: NetworkResult) -> None:
    facts: dict[str, object] = {"question": f"the chance that {result.question}"}
    names = (
        "reliability",
        "unreliability",
        "exact",
        "quickest_minutes",
        "before",
        "passengers",
        "passengers_cut_off",
    )
    facts |= {name: value for name in names if (value := getattr(result, name)) is not None}
    for name, span in {"proven bound": result.bounds, "95% interval": result.interval}.items():
        facts |= {f"{name}, low": span[0], f"{name}, high": span[1]} if span else {}
    frames = {"answer": pd.DataFrame(facts.items(), columns=["item", "value"], dtype=object)}
    if choice := result.choice:
        ways = {
            "best": (choice.best, choice.proof),
            "weakest link first": (choice.weakest_first, ""),
        }
        frames["choice"] = pd.DataFrame(
            {"method": name, **vars(way), "upgrades": "; ".join(way.upgrades), "proof": proof}
            for name, (way, proof) in ways.items()
        )
    frames |= {"links": result.links, "nodes": result.nodes.drop(columns=["x", "y"])}
    styles = {name: Style(note=note) for name, note in _NOTES.items()}
    styles["cost"] = Style(result.run.settings.get("currency") or "money", "#,##0")
    for name in ("cut_off_if_failed", "cut_off_expected", "passengers_saved"):
        styles[name] = Style(number_format="#,##0.0", note=_NOTES[name])
    sheets = [
        ResultSheet(n, frame, styles) for n, frame in (frames | further_tables(result)).items()
    ]
    status = {"status": "exact" if result.exact else "estimate"}
    write_workbook(
        path, [*sheets, run_sheet(result.run, status, command="network")], result.run.files
    )
