"""Sheets laid out as users lay them out. In the triangle, A - B - C works with 0.9 × 0.8."""

import pytest

from railbalance.runs import InputError, network
from tests.runs.network.test_questions import sheets

LINKS = "from,to,reliability,minutes,link | A,B,0.9,2,ab | B,C,0.8,2,bc | A,C,0.7,5,ac"


@pytest.mark.parametrize(
    "lines",
    [
        "line,stop | L,A | L,B | L,C",
        "name,station,sequence | L,C,10 | L,A,0 | L,B,2",
        "line,link | L,ab | L,bc",
    ],
)
def test_a_line_may_have_a_row_for_each_stop_or_link(lines):
    assert network(sheets(links=LINKS, lines=lines)).reliability == pytest.approx(0.72)


def test_the_slack_may_stand_on_any_row_of_a_line():
    case = sheets(links=LINKS, lines="line,stop,slack_minutes | L,A, | L,B,1 | L,C,")
    assert network(case, diversions=True).reliability == pytest.approx(1 - 0.28 * 0.3)


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ("line,stops | L,A;B | L,B;C", "A2: line 'L' has several rows"),
        ("line,stop,order | L,A,1 | L,B,1", "C3: line 'L' needs a different order"),
        ("line,stop,order | L,A,1 | L,B,", "C3: line 'L' needs a different order"),
        ("line,stop,slack_minutes | L,A,1 | L,B,2", "C3: line 'L' has another slack"),
    ],
)
def test_rows_that_are_not_one_route_are_refused(lines, fault):
    with pytest.raises(InputError, match=fault):
        network(sheets(links=LINKS, lines=lines))


def test_other_natural_headers_are_understood():
    case = sheets(
        links="from,to,reliability,link | A,B,,ab | B,C,0.8,bc",
        depots="depot,terminus | A,B | A,C",
        upgrades="project,cost,link,new_reliability,new_minutes | P,1,bc,1,1",
        run_times="link,observed_minutes,time_of_day"
        " | ab,2,06:00 | ab,2.2,21:00 | ab,2,16:00 | ab,9,16:30",
    )
    result = network(case, budget=1, hours=3)
    assert (result.reliability, result.choice.best.reliability) == pytest.approx((0.4, 0.5))
    assert any("hours changes nothing" in note for note in result.run.notes)
