import itertools
import json
import random

import pytest

from railbalance.data.importing.lintim import read_lintim
from railbalance.runs import InfeasibleError, InputError, plan

# Made up. Edges 1 and 2 are parallel, 4 is slower than 1 and 3 together, 5 has no length, and no
# line reaches stop 5.
EDGES = {1: (1, 2, 2, 3), 2: (2, 1, 2, 3), 3: (3, 2, 1, 2), 4: (1, 3, 9, 20), 5: (4, 3, 0, 0)}
EDGES[6] = (4, 5, 1, 1)
LINES = {1: (1, 3, 5), 2: (3, 2), 3: (1, 3, 4), 4: (2, 1), 5: (5, 4), 6: (5, 3, 2, 4)}
BOUNDS = {1: (2, 3), 2: (1, 3), 3: (2, 3), 4: (1, 2), 5: (0, 2), 6: (0, 5)}
COSTS = {1: 3, 2: 2.5, 3: 4, 4: 1.25, 5: 2, 6: 4.5}


def data_set(folder, bounds=BOUNDS, costs=COSTS):
    files = {
        "Stop": [(stop, f"s{stop}", f"Stop {stop}", 0, -1) for stop in range(1, 7)],
        "Edge": [(name, *edge, 30) for name, edge in EDGES.items()],
        "Load": [(name, 10, *pair) for name, pair in bounds.items()],
        "Pool": [(n, *step) for n, path in LINES.items() for step in enumerate(path, 1)][::-1],
        "Pool-Cost": [(name, 1, cost) for name, cost in costs.items()],
        "OD": [(1, 3, 50), (1, 4, 20), (1, 5, 20), (6, 1, 10), (2, 2, 7), (2, 1, 0)],
    }
    for name, rows in files.items():
        lines = ["# made up", *("; ".join(map(str, row)) for row in rows)]
        (folder / f"{name}.giv").write_text("\n".join(lines) + "\n")
    return folder


def change(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new, 1))


def sheets(folder):
    found = read_lintim(folder)
    return found.tables | {"settings": found.settings}


def cheapest(bounds, costs):
    """The cost model itself, by trying every set of frequencies."""
    on = {edge: [n for n, path in enumerate(LINES.values()) if edge in path] for edge in bounds}
    totals = [
        sum(f * cost for f, cost in zip(trains, costs.values(), strict=True))
        for trains in itertools.product(range(4), repeat=len(LINES))
        if all(low <= sum(trains[n] for n in on[e]) <= high for e, (low, high) in bounds.items())
    ]
    return min(totals, default=None)


@pytest.mark.parametrize("seed", range(12))
def test_the_objective_is_the_cost_models_optimum(tmp_path, seed):
    draw = random.Random(seed)
    bounds = {e: tuple(sorted((draw.randint(0, 2), draw.randint(0, 3)))) for e in EDGES}
    bounds[6] = (0, 1)
    costs = {line: draw.randint(0, 40) / 4 for line in LINES}
    line, best = sheets(data_set(tmp_path, bounds, costs)), cheapest(bounds, costs)
    if best is None:
        with pytest.raises(InfeasibleError):
            plan(line)
    else:
        assert plan(line).objective == pytest.approx(best)


def test_what_is_changed_is_reported(tmp_path):
    found = read_lintim(data_set(tmp_path))
    assert found.tables["demand"].values.tolist() == [["1", "3", 50]]
    assert found.tables["patterns"].set_index("pattern").loc["3"].tolist() == [
        "1", "1", "2;3;edge 4", 2,
    ]  # fmt: skip
    said = " ".join(found.notes + found.warnings)
    for words in ("edge 2, edge 4", "minutes on edge 5", "7 trips", "30 trips (30.0%)", "1 → 4"):
        assert words in said


def test_no_trips_and_a_huge_upper_bound(tmp_path):
    bounds = BOUNDS | {6: (0, 2**31)}
    (data_set(tmp_path, bounds) / "OD.giv").unlink()
    assert "on edge 6" in read_lintim(tmp_path).warnings[0]
    assert plan(sheets(tmp_path)).objective == pytest.approx(cheapest(bounds, COSTS))


def test_the_written_workbook_gives_the_same_optimum(cli, tmp_path):
    assert cli("import", "lintim", data_set(tmp_path), "--out", "a.xlsx").exit_code == 0
    answer = json.loads(cli("plan", "a.xlsx", "--json").stdout)
    assert answer["objective"] == pytest.approx(cheapest(BOUNDS, COSTS))


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")]
)
def test_files_as_other_programs_save_them(tmp_path, encoding, line_end):
    (basis := tmp_path / "basis").mkdir()
    clean = read_lintim(data_set(basis))
    for file in list(basis.iterdir()):
        text = file.read_text().replace("\n", f"; # Göttingen{line_end}")
        file.unlink()
        file.with_name(file.name.lower()).write_bytes(text.encode(encoding))
    for name, table in read_lintim(tmp_path).tables.items():
        assert table.equals(clean.tables[name])


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("Pool-Cost", "2.5", "2,5", "Pool-Cost.giv, line 3: cost is '2,5'"),
        ("Pool-Cost", "2.5", "nan", "Pool-Cost.giv, line 3: cost is 'nan'"),
        ("Pool-Cost", "2.5", "-2", "Pool-Cost.giv, line 3: cost is '-2'"),
        ("Pool-Cost", "6; 1; 4.5", "", "Pool.giv, line 2: line 6 has no row in Pool-Cost.giv"),
        ("Load", "1; 10; 2; 3", "1; 10; 2.5; 3", "Load.giv, line 2: lower frequency is '2.5'"),
        ("Load", "1; 10; 2; 3", "1; 10; 2", "Load.giv, line 2: .* is not 4 values"),
        ("Load", "1; 10; 2; 3", "", "Edge.giv, line 2: edge 1 has no row in Load.giv"),
        ("Load", "2; 10; 1; 3", "1; 10; 1; 3", "Load.giv, line 3: edge 1 is already on line 2"),
        ("Load", "6; 10; 0", "6; 10; 1", "Load.giv, line 7: .* no line in Pool.giv"),
        ("Edge", "6; 4; 5", "6; 4; 9", "Edge.giv, line 7: stop 9 has no row in Stop.giv"),
        ("Edge", "6; 4; 5", "6; 4; 4", "Edge.giv, line 7: edge 6 has stop 4 at both ends"),
        ("Pool", "6; 4; 4", "6; 4; 6", "Pool.giv, line 2: line 6 has reached stop 1"),
        ("Pool", "6; 4; 4", "6; 4; 2", "Pool.giv, line 3: line 6's edge 2 is already on line 2"),
        ("Pool", "6; 4; 4", "6; 3; 4", "Pool.giv, line 3: line 6's edge order 3 is already"),
        ("OD", "1; 3; 50", "1; 8; 50", "OD.giv, line 2: stop 8 has no row"),
    ],
)
def test_a_fault_is_named_by_file_and_line(tmp_path, file, old, new, message):
    change(data_set(tmp_path) / f"{file}.giv", old, new)
    with pytest.raises(InputError, match=message):
        read_lintim(tmp_path)


def test_missing_files(tmp_path):
    with pytest.raises(InputError, match="There is no folder"):
        read_lintim(tmp_path / "none")
    (data_set(tmp_path) / "Load.giv").unlink()
    (tmp_path / "Pool.giv").write_text("")
    with pytest.raises(InputError, match=r"(?s)has no Load\.giv.*Pool\.giv: It has no rows"):
        read_lintim(tmp_path)


@pytest.mark.parametrize(("name", "best"), [("toy", 51.2), ("grid", 1318.45), ("athens", 408.17)])
def test_published_optima(real, cli, name, best):
    assert cli("import", "lintim", real / "lintim" / name, "--out", "a.xlsx").exit_code == 0
    answer = json.loads(cli("plan", "a.xlsx", "--json").stdout)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(best))


def test_published_optimum_with_even_frequencies(real):
    line = sheets(real / "lintim" / "toy")
    line["patterns"]["frequencies"] = ";".join(map(str, range(2, 21, 2)))
    assert plan(line).objective == pytest.approx(54)
