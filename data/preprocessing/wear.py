"""Transition matrices from a curve with scatter, and from visits at uneven intervals."""

import math

import numpy as np

from ..arrays import Floats

NEGLIGIBLE = 1e-6
_MOST_ROUNDS, _SETTLED = 5000, 1e-10
_erf = np.vectorize(math.erf, otypes=[float])


def binned(grades: Floats, means: Floats, scatters: Floats) -> Floats:
    """By mean and grade: a normal outcome's chance of lying nearest to that grade.

    `grades` rise. With no scatter, a mean halfway between two is shared between them.
    """
    gaps = np.round((grades[1:] + grades[:-1]) / 2 - means[:, None], 12)
    below = (1 + _erf(gaps / (np.maximum(scatters, 1e-15)[:, None] * math.sqrt(2)))) / 2
    return _pruned(np.diff(below, prepend=0, append=1))


def curve_matrix(
    grades: Floats, ages: Floats, expected: Floats, scatters: Floats, step: float
) -> Floats:
    """From the age at which the curve first reaches each grade, one step on. Nothing improves.

    The curve is straight between its points and beyond its ends. It may rise or fall.
    """
    if expected[-1] < expected[0]:
        return curve_matrix(-grades[::-1], ages, -expected, scatters, step)[::-1, ::-1]
    slopes = np.diff(expected) / np.diff(ages)
    piece = np.clip(np.searchsorted(expected, grades) - 1, 0, len(slopes) - 1)
    # A level piece is met only at the ends, by grades that the curve never climbs to.
    climb = np.divide(
        grades - expected[piece], slopes[piece], np.zeros(len(grades)), where=slopes[piece] > 0
    )
    later = ages[piece] + climb + step
    beyond = (grades > expected[-1]) & (slopes[-1] == 0)
    later[beyond] = ages[-1]
    piece = np.clip(np.searchsorted(ages, later) - 1, 0, len(slopes) - 1)
    means = np.where(beyond, grades, expected[piece] + slopes[piece] * (later - ages[piece]))
    chances = binned(grades, means, np.interp(later, ages, scatters))
    return np.triu(chances, 1) + np.diag(np.tril(chances).sum(axis=1))


def fitted_matrix(counts: Floats, fallback: Floats) -> Floats:
    """The likeliest yearly matrix P, by expectation–maximisation over the years not seen.

    `counts[k - 1, i, j]` pairs of visits k years apart went from i to j, each with chance
    (P^k)[i, j]. A grade that starts no pair takes its row of `fallback`.
    """
    pooled = counts.sum(axis=0)
    seen = pooled.sum(axis=1) > 0
    # Every move starts out possible, as one that starts at 0 stays there.
    shares = pooled / np.maximum(pooled.sum(axis=1, keepdims=True), 1)
    start = 0.5 * np.eye(len(pooled)) + 0.45 * shares + 0.05 / len(pooled)
    matrix = np.where(seen[:, None], start, fallback)
    for _ in range(_MOST_ROUNDS):
        moves = (matrix * _likelihood_slope(matrix, counts))[seen]
        before = matrix[seen]
        matrix[seen] = moves / moves.sum(axis=1, keepdims=True)
        if np.abs(matrix[seen] - before).max(initial=0) < _SETTLED:
            break
        matrix[matrix < 1e-30] = 0  # Subnormal numbers are slow.
    return _pruned(matrix)


def _likelihood_slope(matrix: Floats, counts: Floats) -> Floats:
    """The derivative of Σ counts × log P^k by P, taken backwards through the powers."""
    powers = [np.eye(len(matrix))]
    for _ in counts:
        powers.append(powers[-1] @ matrix)
    slope, carried = np.zeros_like(matrix), np.zeros_like(matrix)
    for gap in reversed(range(len(counts))):
        carried = carried @ matrix.T + counts[gap] / np.maximum(powers[gap + 1], 1e-100)
        slope += powers[gap].T @ carried
    return slope


def _pruned(matrix: Floats) -> Floats:
    """Far tails would make every state reachable from every other."""
    kept = np.where(matrix < NEGLIGIBLE, 0, matrix)
    return kept / kept.sum(axis=1, keepdims=True)
