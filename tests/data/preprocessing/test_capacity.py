"""Derived capacity against printed figures, stepped train movements and sums by hand."""

from math import inf

import numpy as np
import pytest
from pytest import approx

from railbalance.data.preprocessing.capacity.motion import Motion
from railbalance.data.preprocessing.capacity.single_line import flight_seconds
from railbalance.data.preprocessing.capacity.turnbacks import Site, turnback_seconds
from railbalance.runs import InputError, capacity, save
from tests.sheets import table

TRAIN = Motion(120, 20, 0.8, 1.1, 0.75)
SIX = "arrival_same_track,arrival_other_track,departure_same_track,departure_other_track"


def run(settings=None, **sheets):
    texts = {
        "sections": "from,to,km,minutes | A,B,2,3 | B,C,2,3 | C,D,2,3",
        "trains": "train_type,length,speed | T,120,72",
    }
    return capacity({k: table(v) for k, v in (texts | sheets).items()}, settings=settings)


def seconds(result, effect=None, margin=0.1):
    """The headway of B → C."""
    rows = result.incident_capacity.query("effect == @effect") if effect else result.sections
    return 3600 / (1 + margin) / rows.set_index(["from", "to"]).loc[("B", "C"), "capacity"]


def drive(start, end, speed, stop, limit=inf):
    """Steps TRAIN along in centimetres. The limit holds from position 0."""
    x = np.linspace(start, end, 40001)
    x, step = (x[1:] + x[:-1]) / 2, x[1] - x[0]
    v = np.minimum(20, np.sqrt(speed**2 + 1.6 * (x - start)))
    v = np.minimum(v, np.sqrt(limit**2 + 2.2 * np.maximum(-x, 0)))
    return (step / (np.minimum(v, np.sqrt(2.2 * (end - x))) if stop else v)).sum()


SEPARATION = 1.2 * 400 / (2.2 * 0.75)


@pytest.mark.parametrize("limit", [inf, 11])
@pytest.mark.parametrize("x", [40, 180, 900])
def test_moves_match_a_stepped_train(x, limit):
    assert TRAIN.leave(x, limit) == approx(drive(0, x, 0, False, limit), abs=0.2)
    assert TRAIN.shunt(x, limit) == approx(drive(0, x, 0, True, limit), abs=0.2)
    assert TRAIN.enter(x, 1.2, limit) == approx(drive(-SEPARATION, x, 20, True, limit), abs=0.2)
    passing = drive(-SEPARATION, 120 + x, 20, False, limit)
    assert TRAIN.pass_points(x, 1.2, limit) == approx(passing, abs=0.2)


@pytest.mark.parametrize("stand", [30, 300])
def test_front_turnbacks_match_trains_taking_turns(stand):
    enter = [drive(-SEPARATION, 180, 20, True, limit) for limit in (11, inf)]
    leave = [drive(0, 180, 0, False, limit) for limit in (inf, 11)]
    site = Site(20, 0, 1.2, 7, stand, 60, 11)
    one = turnback_seconds("front_one_track", site, TRAIN, TRAIN)
    assert one == approx(enter[0] + stand + leave[0] + 7, abs=0.3)
    near_in = far_out = 0
    for _ in range(2000):
        far_in = max(near_in, far_out) + 7 + enter[0]
        near_out = max(far_in + 7, near_in + stand) + leave[1]
        near_in = near_out + 7 + enter[1]
        far_out = max(near_out + 7, far_in + stand) + leave[0]
    two = turnback_seconds("front_two_tracks", site, TRAIN, TRAIN)
    assert two == approx(near_in / 4000, abs=0.3)


def test_sidings_by_hand():
    # At 10 m/s over 180 m a shunt takes 28 s, and clearing the points 23 s.
    train, site = Motion(120, 20, 1, 1, 0.75), Site(20, 0, 1.2, 7, 200, 60, 10)
    expected = {"rear_one_track": 258, "rear_two_tracks": 129, "centre_siding": 263}
    assert {each: turnback_seconds(each, site, train, train) for each in expected} == expected


@pytest.mark.parametrize(("dwell", "printed"), [(20, 41.4), (45, 31.5)])
def test_the_thesis_metro(dwell, printed):
    trains = "train_type,length,speed,seats,standing_area,standing_density | T,141,80,352,264,6"
    result = run({"dwell_seconds": dwell}, trains=trains)
    assert result.sections["capacity"][1] == approx(printed, abs=0.06)
    assert result.trains["train_capacity"][0] == approx(1548.8)


def test_the_setting_train_capacity_overrules_the_seats_as_it_does_in_planning():
    result = run({"train_capacity": 900}, trains="train_type,length,speed,seats | T,141,80,352")
    assert result.trains["train_capacity"].tolist() == [900]
    assert result.utilisation["passenger_capacity"].tolist() == approx(
        (900 * result.utilisation["capacity"]).tolist()
    )


@pytest.mark.parametrize(
    ("single", "pair", "following"),
    [(6.14, 9.41, 89), (3.62, 6.14, 89), (8.30, 11.58, 94), (12.42, 15.31, 90)],
)
def test_the_thesis_flights(single, pair, following):
    # The following headway is known to half a second, which moves the result by 0.02.
    assert 3600 / flight_seconds(3600 / single, following, 2) == approx(pair, abs=0.02)


def test_metro_single_track_and_junction_by_hand():
    crossovers = "from,to,distance | B,A,500 | C,D,500"
    result = run({"crossover_speed": 36}, crossovers=crossovers)
    cycle = 2 * (1.5 * 150 + 60) + 2 * (5 + 5 + 9)
    assert seconds(result, "single_track", 0) == approx(cycle)
    assert seconds(result, "station_track", 0) == approx(cycle + 2 * (30 + 240**0.5 + 32))
    pairs = run({"crossover_speed": 36, "flight_size": 2}, crossovers=crossovers)
    assert seconds(pairs, "single_track", 0) == approx(cycle / 2 + 1.1 * seconds(pairs))
    flat = run({"crossover_speed": 36}, stations="station,junction | B,flat")
    assert seconds(flat) == approx(2 * (16 + 2.5 + 18 + 7))


def types(b, c=None):
    return f"station,station_type | A,I | B,{b} | C,{c or b} | D,I"


def test_conventional_headways_by_hand():
    same, other, crossing = 30 + 240**0.5 + 32 + 7, 7 + 41.5, 23 + 7 + 41.5
    leaving = 500 / 20 + 10 + 7
    settings = {"crossover_speed": 36}
    assert seconds(run(settings, stations=types("I"))) == approx(max(other, leaving))
    assert seconds(run(settings, stations=types("II"))) == approx(same / 3 + other * 2 / 3)
    result = run(settings, stations=types("III"))
    assert seconds(result, "station_track") == approx(crossing + 30)
    assert seconds(result, "two_station_tracks") == approx(2 * (crossing + 30))
    assert seconds(result, "single_track") == approx(360 + 50)
    halt = run(stations=types("no_passing", "I"), track="from,to,tracks | A,B,1")
    assert seconds(halt) == approx(720 + 50)


@pytest.mark.parametrize("order", ["S;F", "S;S;F", "F;F;S;S;S"])
def test_mixed_traffic_matches_a_compressed_timetable(order):
    result = run(
        trains="train_type | S | F",
        stations=types("I"),
        headways=f"{SIX} | 200,100,200,130",
        running_times="from,to,train_type,minutes | B,C,F,1.5",
        train_order=f"from,to,order | B,C,{order}",
    )
    left = arrived = 0
    sequence = order.split(";") * 1000
    for each in sequence:
        running = {"S": 180, "F": 90}[each]
        left = max(left + 130, arrived + 100 - running)
        arrived = left + running
    assert seconds(result) == approx(left / len(sequence), abs=0.1)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"track": "from,to,gradient | A,B,120"}, "track!C2: 'T' cannot climb"),
        (
            {"track": "from,to,gradient | A,B,-40", "trains": "train_type,braking | T,0.3"},
            "cannot brake on",
        ),
        (
            {
                "crossovers": "from,to | A,B",
                "incidents": "incident,rate,minutes,effect | X,0.1,5,single_track",
            },
            "no crossover towards the end of the line at D",
        ),
        (
            {
                "trains": "train_type | S | F",
                "stations": types("I"),
                "headways": f"leading,following,{SIX} | S,,9,9,9,9 | F,F,9,9,9,9",
            },
            "for 'F' followed by 'S'",
        ),
        ({"stations": "station,station_type | A,I"}, "B has no station_type"),
        ({"crossovers": "from,to,distance | A,B,2500"}, "crossovers!C2: 2500 m is beyond"),
        ({"trains": "train_type,length,speed | T,100,"}, "trains!C2: speed is blank"),
        ({"trains": "train_type | T"}, "capacity is blank"),
    ],
)
def test_bad_input(sheets, message):
    with pytest.raises(InputError, match=message):
        run(**sheets)


@pytest.mark.parametrize("case", ["metro-signalling", "mixed-traffic"])
def test_the_written_sheets_read_back(case, tmp_path):
    result = capacity(case)
    again = capacity(save(result, tmp_path)[0])
    for name in ("sections", "incident_capacity"):
        assert list(getattr(again, name)["capacity"]) == approx(
            list(getattr(result, name)["capacity"])
        )
