"""The three methods on a made-up line with expresses: python -m tests.benchmarks.skip_stop"""

import random
from itertools import pairwise, permutations

import pandas as pd

from railbalance.runs import plan

from .measure import Table, describe_machine, time_call

PATIENCE = 20


def express_line(stations, expresses):
    rng, names = random.Random(1), [f"S{n:02}" for n in range(stations)]
    sizes = dict(
        zip(names, [8, *(rng.choice([0.3, 0.5, 1, 1, 3]) for _ in names[2:]), 4], strict=True)
    )
    skips = [
        ";".join(name for name in names[1:-1] if rng.random() > keenness * sizes[name] ** 0.7)
        for keenness in ([0.25, 0.5, 0.6, 0.45, 0.7, 0.35] * 2)[:expresses]
    ]
    per_pair = 9000 / sum(sizes.values()) ** 2
    return {
        "settings": {
            "value_of_time": 0.3,
            "cost_per_train_km": 12,
            "train_capacity": 900,
            "skip_minutes": 1.7,
        },
        "sections": pd.DataFrame(pairwise(names), columns=["from", "to"]).assign(
            km=3, minutes=4, capacity=12
        ),
        "patterns": pd.DataFrame(
            {"pattern": f"P{n}", "from": names[0], "to": names[-1], "skips": each}
            for n, each in enumerate([None, *skips])
        ),
        "demand": pd.DataFrame(
            {"origin": a, "destination": b, "passengers": per_pair * sizes[a] * sizes[b]}
            for a, b in permutations(names, 2)
        ),
    }


def main():
    print(describe_machine("numpy", "highspy"), end="\n\n")
    table = Table()
    for expresses in (4, 6, 9):
        line = express_line(25, expresses)
        ours, others = time_call(plan, line, method="branch"), []
        for method in ("enumerate", "milp") if expresses == 4 else ("enumerate",):
            other = time_call(plan, line, method=method, time_limit=PATIENCE)
            proven = other.result.status == "optimal"
            others.append(f"{method}: {other if proven else f'no proof in {PATIENCE} s'}")
            assert ours.result.objective <= other.result.objective * (1 + 1e-9)
        proven = ours.result.status == "optimal"
        table.add(f"25 stations, {expresses} expresses", ours, "proven", proven, "; ".join(others))


if __name__ == "__main__":
    main()
