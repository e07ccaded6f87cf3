import pytest

from .inputs import SETTINGS, as_csv, every_form, line, read, refusals


@every_form
def test_settings_are_typed_and_placed(tmp_path, save):
    rows = [
        *SETTINGS,
        ["Max Utilisation", "85%"],
        ["waiting", "Sparsest-Section"],
        ["max_imbalance", "ANY"],
        ["fleet (trains)", 12.0],
        ["margin", None],
    ]
    book = read(save(tmp_path, line(settings=rows)))
    expected = {
        "max_utilisation": 0.85,
        "waiting": "sparsest_section",
        "max_imbalance": "any",
        "fleet": 12,
        "margin": 0.1,
        "max_frequency": None,
    }
    assert {name: book.settings[name] for name in expected} == expected
    assert isinstance(book.settings["fleet"], int)
    assert book.setting_places["fleet"] == ("settings", "B8")


def test_overrides_replace_reset_and_mend(tmp_path):
    rows = [*SETTINGS, ["margin", 0.3], ["fleet", 4], ["gap_cv", "oops"]]
    overrides = {"Value-of-Time": "1.125", "margin": "", "fleet": None, "gap_cv": 1}
    book = read(as_csv(tmp_path, line(settings=rows)), overrides)
    found = [book.settings[name] for name in ("value_of_time", "margin", "fleet", "gap_cv")]
    assert found == [1.125, 0.1, None, 1]
    assert str(book.setting_problem("gap_cv", "odd")) == "--set: odd"


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"flet": 3}, "Did you mean 'fleet'"),
        ({"fleet": 2.5}, "not a whole number"),
        ({"fleet": True}, "not a number"),
        ({"margin": float("nan")}, "not a finite number"),
        ({"later_utilisation": 1}, "below 1"),
        ({"viewpoint": "pasenger"}, "Did you mean 'passenger'"),
        ({"value_of_time": None}, "is blank"),
    ],
)
def test_overrides_are_checked_like_cells(overrides, words):
    assert words in refusals("line", overrides)["--set"]


def test_missing_and_repeated_settings(tmp_path):
    found = refusals(as_csv(tmp_path, line(settings=[*SETTINGS[:2], ["Value of time", 2]])))
    assert "already set in A2" in found["settings!A3"]
    assert "cost_per_train_km is missing" in found["settings"]


def test_a_later_format_is_the_only_complaint(tmp_path):
    rows = [*SETTINGS, ["format_version", 2], ["new_idea", 1]]
    found = refusals(as_csv(tmp_path, line(settings=rows, sections=None)))
    assert list(found) == ["settings!B5"]
    assert "Upgrade" in found["settings!B5"]
