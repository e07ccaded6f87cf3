import pandas as pd

from railbalance.runs import reproduce, save
from tests.conftest import ROOT

from .statuses import FILE, as_text


def test_no_figure_changes_status(tmp_path):
    """The only test that computes every case, so it also checks what needs them all."""
    result = reproduce()
    recorded = FILE.read_text(encoding="utf-8").splitlines()
    remedy = "If this is meant, run: python -m tests.runs.reproduction.statuses"
    assert sorted(as_text(result).splitlines()) == sorted(recorded), remedy

    figures = result.figures
    assert not figures.duplicated(["case", "table", "figure"]).any()
    assert (figures.loc[figures["status"] == "not_reproducible", "reason"] != "").all()
    page = save(result, tmp_path)[1].read_text(encoding="utf-8")
    assert page.count("<figure>") == result.curves.groupby(["case", "chart"]).ngroups


def test_the_manual_has_the_recorded_counts():
    figures = pd.read_csv(FILE)
    figures.loc[figures["fitted"] & (figures["status"] == "agrees"), "status"] = "fitted"
    manual = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8").replace("`", "")
    for case, own in [*figures.groupby("case"), ("all", figures)]:
        kinds = ("agrees", "fitted", "differs", "not_reproducible")
        counts = [f"{own.loc[own['status'] == kind, 'count'].sum():,}" for kind in kinds]
        assert f"| {case} | {' | '.join(counts)} |" in manual
