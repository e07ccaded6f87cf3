import pandas as pd
import pytest

from railbalance.data.errors import InputError
from railbalance.data.maintenance.build import build_maintenance, read_maintenance

from .inputs import built, matrix

WEAR = [[0.6, 0.4, 0], [0, 0.7, 0.3], [0, 0, 1]]
FIX = [[0, 0, 0], [1, 0, 0], [0.9, 0.1, 0]]
NONE_ROWS, FIX_ROWS = "0,.6,.4,0|1,0,.7,.3|2,0,0,1", "0,0,0,0|1,1,,|2,.9,.1,-"
LAYOUTS = {
    "wide": "measure,from,0,1,2|none,0,.6,.4,|none,1,,.7,.3|none,2,,,1|fix,1,1,,|fix,2,.9,.1,",
    "dressed": "Wear,2024||Measure;From\\To;0;1;2;Sum;Note|none;0;60%;40%;;1;a guess|;1;;0,7;0,3;1"
    "||;2;;;1;1|fix;1;1;;;1|;2;0,9;0,1;;1|Total;;2,5;1,2;1,3",
    "corners": f"none,0,1,2|{NONE_ROWS}|fix,0,1,2|{FIX_ROWS}",
    "titles": f"Our matrices||none|,0,1,2|{NONE_ROWS}||fix|from/to,0,1,2|{FIX_ROWS}",
    "indented": ",none,0,1,2|,0,.6,.4,0|,1,0,.7,.3|,2,0,0,1||,fix,0,1,2|,1,1|,2,.9,.1",
    "turned": "measure,to\\from,0,1,2|none,0,.6|none,1,.4,.7|none,2,,.3,1|fix,0,,1,.9|fix,1,,,.1",
}


def from_csv(folder, text):
    files = {
        "transitions": text,
        "assets": "asset,condition|a,0",
        "costs": "payer,cost|user,1",
        "settings": "setting,value|years,2",
    }
    for name, content in files.items():
        (folder / f"{name}.csv").write_text(content.replace("|", "\n"))
    return build_maintenance(read_maintenance(folder))


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=list(LAYOUTS))
def test_layouts(tmp_path, text):
    problem = from_csv(tmp_path, text)
    assert problem.measures == ("none", "fix")
    assert (matrix(problem).tolist(), matrix(problem, "fix").tolist()) == (WEAR, FIX)


def test_a_square_dataframe_is_plain_deterioration():
    assert matrix(built(transitions=pd.DataFrame(WEAR))).tolist() == WEAR


def test_faults_name_the_cell_of_the_matrix(tmp_path):
    text = LAYOUTS["corners"].replace(".7", "x").replace(".9", ".5")
    with pytest.raises(InputError) as caught:
        from_csv(tmp_path, text)
    assert [each.cell for each in caught.value.problems] == ["C3", "B8"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LAYOUTS["corners"] + "||3,.5,.5", "no rows follow"),
        (LAYOUTS["corners"].replace("2,.9,.1,-", "2,,,,1"), "beyond the last column"),
        ("measure,start,end,chance|none,0,0,1", "'from' is missing"),
    ],
)
def test_no_row_is_lost_unseen(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        from_csv(tmp_path, text)
