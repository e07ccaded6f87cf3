"""The best diagram of a core that the caps allow."""

from dataclasses import replace
from time import monotonic

import numpy as np

from ....models.network.needs import Need
from ..core import Core, useful_links
from .journey import Journey
from .layers import UNKNOWN, Diagram, Machine, grow
from .pieces import Pieces
from .steps import plan_steps, promising_orders
from .together import Together

_TRIAL_BYTES = 1.5e5
# A narrow diagram comes first, so that there are good bounds whenever time runs out.
_LAYER_BYTES = (8e5, 6e6, 40e6)
_COPIES_OF_A_LAYER = 24
_BYTES_BESIDE_A_STATE = 48
_BYTES_A_KEPT_STATE = 100
_HOPELESS_FRONTIER = 14
# Trials are judged as if parts often failed, so that every state counts.
_TRIAL_FAILURE = 0.3
_NEARLY_DONE = 0.1


def build(core: Core, seconds: float, megabytes: float, rounds: int = 3) -> Diagram | None:
    """The needs must be possible. None if there is no time or room even to start."""
    deadline, memory = monotonic() + seconds, megabytes * 1e6
    most_bytes = memory / _COPIES_OF_A_LAYER
    trial_failure = np.where(core.failure > 0, _TRIAL_FAILURE, 0.0)
    trials: list[tuple[float, _Sweep, Diagram]] = []
    for order in promising_orders(core):
        sweep = _Sweep(core, order, memory, deadline)
        if not sweep.prepare():
            break
        diagram = sweep.run(min(_TRIAL_BYTES, most_bytes))
        if diagram.complete:
            return diagram
        trials.append((diagram.chances(trial_failure)[UNKNOWN], sweep, diagram))
        if trials[-1][0] < _NEARLY_DONE or sweep.frontier > _HOPELESS_FRONTIER or rounds == 1:
            break
    if not trials:
        return None

    # A trial flatters an order whose wide part comes late.
    _, sweep, best = min(trials, key=lambda trial: trial[0] * trial[1].work ** 0.5)
    least = best.chances(core.failure)[UNKNOWN]
    for wanted in _LAYER_BYTES[:rounds]:
        diagram = sweep.run(min(wanted, most_bytes))
        if diagram.complete:
            return diagram
        if (unknown := diagram.chances(core.failure)[UNKNOWN]) < least:
            best, least = diagram, unknown
        hopeless = sweep.frontier > _HOPELESS_FRONTIER and least > 0.5
        if hopeless or most_bytes < wanted or monotonic() > deadline:
            break
    return best


class _Sweep:
    """Diagrams of all the needs over one order of the parts."""

    def __init__(self, core: Core, order: list[int], memory: float, deadline: float) -> None:
        self.core, self.order, self.memory, self.deadline = core, order, memory, deadline
        self.machines: list[Machine] = []
        self.finished: dict[int, Diagram] = {}
        self.frontier = self.work = 0

    def prepare(self) -> bool:
        """False if even that would pass a cap."""
        core, room = self.core, self.memory / 8
        for need in _single_journeys(core.needs):
            steps = plan_steps(core, self.order, useful_links(core.router, need))
            self.frontier = max(self.frontier, *(step.size for step in steps))
            self.work += sum(4 ** min(step.size, _HOPELESS_FRONTIER) for step in steps)
            room -= sum(8 * step.size**2 for step in steps)
            if room < 0 or monotonic() >= self.deadline:
                return False
            journey = need.any_target or need.within is not None
            self.machines.append(Journey(core, need, steps) if journey else Pieces(need, steps))
        return True

    def run(self, layer_bytes: float) -> Diagram:
        diagrams = [
            self.finished.get(index) or self._grow(machine, layer_bytes, len(self.machines))
            for index, machine in enumerate(self.machines)
        ]
        if len(diagrams) == 1:
            return diagrams[0]
        self.finished = {index: each for index, each in enumerate(diagrams) if each.complete}
        return self._grow(Together(diagrams, self.order), layer_bytes, 1)

    def _grow(self, machine: Machine, layer_bytes: float, sharing: int) -> Diagram:
        widest = int(layer_bytes / (machine.state_bytes + _BYTES_BESIDE_A_STATE))
        room = int(self.memory / _BYTES_A_KEPT_STATE / sharing)
        return grow(machine, self.core, widest, room, self.deadline)


def _single_journeys(needs: list[Need]) -> list[Need]:
    single = []
    for need in needs:
        if need.within is None or need.any_target:
            single.append(need)
        else:
            single += [replace(need, targets=(target,)) for target in need.targets]
    return single
