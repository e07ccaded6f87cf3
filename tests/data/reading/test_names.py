from .inputs import DEMAND, SECTIONS, as_csv, as_xlsx, column, every_form, line, read, refusals


@every_form
def test_names_take_their_first_spelling(tmp_path, save):
    sheets = line(
        sections=[
            SECTIONS,
            ["NA", "Zürich  HB", 1, 2, 3],
            ["ZÜRICH HB", "007", 1, 2, 3],
            ["007", 12, 1, 2, 3],
        ],
        patterns=[["pattern", "from", "to", "via"], ["All", "na", "12", " zu\u0308rich hb ;007"]],
        demand=[DEMAND, ["\xa0Na", "１２", 5]],
    )
    book = read(save(tmp_path, sheets))
    assert column(book, "sections", "from") == ["NA", "Zürich HB", "007"]
    assert column(book, "patterns", "via") == [("Zürich HB", "007")]
    assert column(book, "demand", "origin") + column(book, "demand", "destination") == ["NA", "12"]


def test_a_number_cell_finds_its_padded_name(tmp_path):
    sections = [SECTIONS, ["A", "C", 1, 2, 3], ["C", "007", 1, 2, 3]]
    book = read(as_xlsx(tmp_path, line(sections=sections, demand=[DEMAND, ["A", 7, 5]])))
    assert column(book, "demand", "destination") == ["007"]


@every_form
def test_faults_in_several_sheets_come_together(tmp_path, save):
    sheets = line(
        sections=[SECTIONS, ["A", "Central", 1, 0, 3], ["a", "central", 1, 2, 3]],
        patterns=[["pattern", "from", "to", "min"], ["All", "A", "Centrl", 2.5]],
        demand=[DEMAND, ["A", "Central", 1]],
    )
    found = refusals(save(tmp_path, sheets))
    assert set(found) == {"sections!D2", "sections!A3", "patterns!C2", "patterns!D2"}
    assert "above 0" in found["sections!D2"]
    assert "already on row 2" in found["sections!A3"]
    assert "'Centrl' is not a station in sections. Did you mean 'Central'?" in found["patterns!C2"]


def test_idle_demand_is_left_out_with_one_note(tmp_path):
    rows = [DEMAND, ["A", "a", 7], ["A", "C", 1], ["Ghost", "C", 0], ["A", "C", 2]]
    book = read(as_csv(tmp_path, line(demand=rows)))
    assert column(book, "demand", "passengers") == [1, 2]
    (note,) = book.warnings
    assert "7 passengers" in note.message
    assert "'Ghost'" in note.message
    assert list(refusals(as_csv(tmp_path, line(demand=[DEMAND, ["Ghost", "C", 1]])))) == [
        "demand!A2"
    ]


def test_periods_are_defined_by_their_sheet_or_else_by_demand(tmp_path):
    current = [["pattern", "trains_per_hour", "period"], ["all", 2, "PEAK"]]
    demand = [["period", *DEMAND], ["peak", "A", "C", 1]]
    for periods, spelling in [([["period"]], "peak"), ([["period"], ["Peak"]], "Peak")]:
        book = read(as_csv(tmp_path, line(demand=demand, periods=periods, current=current)))
        assert column(book, "current", "period") == [spelling]
    found = refusals(as_csv(tmp_path, line(demand=demand, periods=[["period"], ["night"]])))
    assert set(found) == {"demand!A2", "current!C2"}
