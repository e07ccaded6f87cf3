"""The best diagram of a core that the caps allow."""

from dataclasses import replace
from time import monotonic

from ....models.network.needs import Need
from ..core import Core, useful_links
from .journey import Journey
from .layers import UNKNOWN, Diagram, Machine, grow
from .pieces import Pieces
from .steps import order_parts, plan_steps
from .together import Together

# A narrow diagram comes first, so that there are good bounds whenever time runs out.
_LAYER_BYTES = (1e6, 6e6, 36e6)
_COPIES_OF_A_LAYER = 24
_BYTES_BESIDE_A_STATE = 48
_HOPELESS_FRONTIER = 14


def build(core: Core, seconds: float, megabytes: float, rounds: int = 3) -> Diagram | None:
    """The needs must be possible. None if there is no time or room even to start."""
    deadline, memory = monotonic() + seconds, megabytes * 1e6
    order = order_parts(core)
    machines: list[Machine] = []
    frontier = 0
    for need in _single_journeys(core.needs):
        steps = plan_steps(core, order, useful_links(core.router, need))
        frontier = max(frontier, *(step.size for step in steps))
        memory -= sum(8 * step.size**2 for step in steps)
        if memory < megabytes * 1e6 / 2 or monotonic() > deadline:
            return None
        journey = need.any_target or need.within is not None
        machines.append(Journey(core, need, steps) if journey else Pieces(need, steps))

    def grown(machine: Machine, layer_bytes: float, sharing: int) -> Diagram:
        widest = int(layer_bytes / (machine.state_bytes + _BYTES_BESIDE_A_STATE))
        return grow(machine, core, widest, int(memory / 100 / sharing), deadline)

    best, least = None, 2.0
    diagrams = [Diagram([], complete=False)] * len(machines)
    for wanted in _LAYER_BYTES[:rounds]:
        layer_bytes = min(wanted, memory / _COPIES_OF_A_LAYER)
        diagrams = [
            old if old.complete else grown(machine, layer_bytes, len(machines))
            for machine, old in zip(machines, diagrams, strict=True)
        ]
        diagram = diagrams[0]
        if len(diagrams) > 1:
            diagram = grown(Together(diagrams, order), layer_bytes, 1)
        if diagram.complete:
            return diagram
        unknown = diagram.chances(core.failure)[UNKNOWN]
        if unknown < least:
            best, least = diagram, unknown
        hopeless = frontier > _HOPELESS_FRONTIER and least > 0.5
        if hopeless or layer_bytes < wanted or monotonic() > deadline:
            break
    return best


def _single_journeys(needs: list[Need]) -> list[Need]:
    single = []
    for need in needs:
        if need.within is None or need.any_target:
            single.append(need)
        else:
            single += [replace(need, targets=(target,)) for target in need.targets]
    return single
