"""Times the whole crossing command on 2,000 states, and its simulation of a 1e-9 risk."""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from .measure import Table, describe_machine, time_call, time_railbalance

_STATES = 2000


def _large(table, path):
    random = np.random.default_rng(0)
    pairs = [(n, (n + 1) % _STATES) for n in range(_STATES)]
    pairs += [(a, b) for a, b in random.integers(0, _STATES, (4 * _STATES, 2)).tolist() if a != b]
    moves = {pair: 10 ** random.uniform(-6, 3) for pair in pairs}
    path.write_text("from,to,rate\n" + "\n".join(f"{a},{b},{r}" for (a, b), r in moves.items()))
    ours = time_railbalance("crossing", path, "--set", "hazard=7", "--json")
    balance = np.zeros((_STATES, _STATES))
    for (a, b), rate in moves.items():
        balance[b, a] += rate
        balance[a, a] -= rate
    balance[0] = 1
    peer = time_call(np.linalg.solve, balance, np.eye(1, _STATES)[0])
    found = json.loads(ours.result)["steady_state"]
    gap = max(abs(peer.result[int(state)] / chance - 1) for state, chance in found.items())
    baseline = (
        f"NumPy's solve, probabilities alone: {peer}; they differ by up to {gap:.0e} relative"
    )
    table.add("2,000 states, with every elasticity", ours, "5 s", ours.wall <= 5, baseline)


def _rare(table):
    ours = time_railbalance(
        "crossing", "crossing", "--rate=lambda3=9.8e-11", "--simulate", "--json"
    )
    answer = json.loads(ours.result)
    exact, found = answer["hazard_probability"], answer["simulation"]
    width = found["high"] / found["probability"] - 1
    met = ours.wall <= 10 and width <= 0.05 and found["low"] <= exact <= found["high"]
    needed = (1.96 / 0.05) ** 2 * (0.16 / 9.8e-11)
    baseline = f"unsteered, 5% needs about {needed:.0e} cycles, by formula"
    table.add(
        f"simulating a risk of {exact:.1e}", f"±{width:.1%} in {ours}", "5% in 10 s", met, baseline
    )


def main():
    print(describe_machine("numpy", "pandas"), end="\n\n")
    table = Table()
    with TemporaryDirectory() as folder:
        _large(table, Path(folder) / "chain.csv")
    _rare(table)
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
