"""Fixed sequences of measures, taken whatever the condition turns out to be."""

from collections.abc import Sequence

import numpy as np

from ...data.maintenance.types import Asset, Maintenance
from .outlook import Outlook, outlook


def obstacle(problem: Maintenance, asset: Asset, measures: Sequence[int]) -> str | None:
    """Why an asset may be unable to follow a sequence to an allowed end."""
    chain, size = problem.families[asset.family].chain, len(problem.conditions)
    possible = np.arange(problem.states) == asset.state
    for step, measure in enumerate(measures):
        if len(stuck := np.flatnonzero(possible & ~chain.allowed[:, measure])):
            return (
                f"{asset.name} may be in condition {problem.conditions[stuck[0] % size]} in year "
                f"{step * problem.step_years}, where {problem.measures[measure]} is not allowed"
            )
        possible = chain.moved(np.outer(possible, np.eye(len(problem.measures))[measure])) > 0
    ends = np.flatnonzero(possible) % size
    if len(forbidden := ends[np.isinf(problem.final_costs[ends])]):
        return f"{asset.name} may end in the forbidden condition {problem.conditions[forbidden[0]]}"
    return None


def sequence_outlook(problem: Maintenance, sequences: Sequence[Sequence[int]]) -> Outlook:
    """A sequence for each asset. Those that meet in a state must go on alike, as best ones do."""
    choices = np.eye(len(problem.measures))
    shares = [np.zeros((problem.steps, *each.chain.allowed.shape)) for each in problem.families]
    starts = {(a.family, a.state): each for a, each in zip(problem.assets, sequences, strict=True)}
    for (family, state), measures in starts.items():
        possible = np.arange(problem.states) == state
        for step, measure in enumerate(measures):
            shares[family][step, possible] = choices[measure]
            possible = (
                problem.families[family].chain.moved(np.outer(possible, choices[measure])) > 0
            )
    return outlook(problem, np.array([each[0] for each in sequences]), shares)
