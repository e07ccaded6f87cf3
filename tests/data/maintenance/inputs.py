"""Small made-up maintenance inputs."""

import pytest

from railbalance.data.errors import InputError
from railbalance.data.maintenance.build import build_maintenance, read_maintenance
from tests.sheets import table

MOVES = "measure,from,to,probability | none,0,0,0.6 | none,0,1,0.4 | none,1,1,1 | fix,1,0,1"


def sheets(settings=None, **changes):
    texts = {
        "assets": "asset,condition | a,0",
        "transitions": MOVES,
        "costs": "payer,cost | operator,0",
    }
    given = {name: table(t) if isinstance(t, str) else t for name, t in (texts | changes).items()}
    return given | {"settings": {"years": 4} | (settings or {})}


def built(settings=None, **changes):
    return build_maintenance(read_maintenance(sheets(settings, **changes)))


def refusals(settings=None, **changes):
    with pytest.raises(InputError) as caught:
        built(settings, **changes)
    return {f"{each.sheet}!{each.cell}": each.message for each in caught.value.problems}


def matrix(problem, measure="none", position=0, family=0):
    return problem.families[family].chain.conditions[problem.measures.index(measure), position]
