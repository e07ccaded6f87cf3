"""Knock-on delay: the steady mean wait of trains with gamma gaps and a fixed headway.

With headway h, mean gap m = h/ρ and gamma shape α = 1/cv², Spitzer's series is

    W = Σₖ E[(k·h − Sₖ)⁺] / k,    Sₖ the sum of k gaps.

Writing Sₖ = k·m·ρ·e⁻ᵗ and a = kα turns each expectation into an integral over t:

    W / h = ∫₀^∞ (1 − e⁻ᵗ) Σₖ c(a) exp(−a·η(ln ρ − t)) dt,
    c(a) = aᵃ e⁻ᵃ / Γ(a),    η(v) = eᵛ − 1 − v.

Every term is positive, so nothing cancels as ρ nears 1. The series then needs about
1/(1 − ρ)² terms, so its tail is taken as an integral over k (Euler–Maclaurin). This also spares
SciPy's incomplete gamma function, whose import beside Pyomo costs most of a second.
"""

import math
from functools import lru_cache

import numpy as np

from ..arrays import Floats

_TERMS_SUMMED = 32
# e⁻³⁶ is below double precision.
_NEGLIGIBLE_EXPONENT = 36.0
_LOG_STEP = 0.25
_BATCH = 64
_CLOCKWORK_CV = 1e-12


def knock_on_headways(rho: Floats, gap_cv: float) -> Floats:
    """The mean wait in headways at each load ρ = flow ÷ limit; infinite from ρ = 1 on."""
    rho = np.asarray(rho, dtype=float)
    wait = np.where(rho < 1, 0.0, np.inf)
    queueing = (rho > 0) & (rho < 1)
    if gap_cv > _CLOCKWORK_CV and queueing.any():
        loads, position = np.unique(rho[queueing], return_inverse=True)
        wait[queueing] = _waits(loads.tobytes(), gap_cv)[position]
    return wait


@lru_cache(maxsize=64)
def _waits(packed_loads: bytes, gap_cv: float) -> Floats:
    """Cached, since periods and what-if runs mostly ask for the same loads."""
    loads = np.frombuffer(packed_loads)
    batches = [loads[first : first + _BATCH] for first in range(0, len(loads), _BATCH)]
    return np.concatenate([_integrate(batch, gap_cv**-2) for batch in batches])


def _integrate(rho: Floats, shape: float) -> Floats:
    log_rho = np.log(rho)[:, None]
    # The integrand grows as t² up to about `knee`, and has died out by `end`.
    knee = np.minimum(-log_rho, 1 / (shape * (1 - rho[:, None]) + math.sqrt(shape) + 1))
    end = _NEGLIGIBLE_EXPONENT / shape + math.sqrt(2 * _NEGLIGIBLE_EXPONENT / shape)
    first = knee * 1e-5
    t = first * np.exp(np.arange(0, math.log(end / first.min()) + _LOG_STEP, _LOG_STEP))
    eta = _eta(log_rho - t)
    k, weights = _series_nodes(1 + _NEGLIGIBLE_EXPONENT / (shape * eta.min()))
    a = k * shape
    series = np.exp(-eta[..., None] * a) @ (weights * _c(a))
    return _LOG_STEP * np.sum(-np.expm1(-t) * t * series, axis=1)


def _series_nodes(last: float) -> tuple[Floats, Floats]:
    """Nodes and weights with Σ weight × F(node) = F(1) + F(2) + …, for F negligible past `last`."""
    if last <= _TERMS_SUMMED:
        k = np.arange(1.0, math.ceil(last) + 1)
        return k, np.ones_like(k)
    head = np.arange(1.0, _TERMS_SUMMED + 2)
    # The tail is ∫ F from K + ½ on, plus F′(K + ½)/24 taken as a difference.
    head_weights = np.append(np.ones(_TERMS_SUMMED - 1), [23 / 24, 1 / 24])
    start = _TERMS_SUMMED + 0.5
    panels = np.arange(max(1, math.ceil(math.log(last / start))))[:, None]
    points, weights = _gauss_points()
    tail = start * np.exp(panels + (points + 1) / 2)
    return np.append(head, tail), np.append(head_weights, tail * weights / 2)


@lru_cache(maxsize=1)
def _gauss_points() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(8)


def _eta(v: Floats) -> Floats:
    near_zero = v * v / 2 * (1 + v / 3 * (1 + v / 4 * (1 + v / 5)))
    return np.where(np.abs(v) < 1e-3, near_zero, np.expm1(v) - v)


def _c(a: Floats) -> Floats:
    c = np.sqrt(a / (2 * np.pi))
    large = a > 50
    c[large] *= np.exp(1 / (360 * a[large] ** 3) - 1 / (12 * a[large]))
    c[~large] = [math.exp(x * math.log(x) - x - math.lgamma(x)) for x in a[~large]]
    return c
