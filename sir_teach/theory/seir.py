"""Closed forms of the SEIR model, in fractions of the population: x = S/N, w = E/N and y = I/N."""

import math

from ..engine.errors import amount
from .formula import formula
from .sir import peak_fraction


@formula
def seir_invariant(x: float, w: float, y: float, r0: float) -> float:
    """x + w + y - ln(x) / R0, which stays the same throughout an epidemic."""
    return x + w + y - math.log(amount(x, "x", positive=True)) / amount(r0, "r0", positive=True)


@formula
def seir_growth_rate(beta: float, gamma: float, sigma: float) -> float:
    """The early growth of cases, per day."""
    # The larger root of (r + sigma)(r + gamma) = sigma * beta, in a form that keeps its digits near zero.
    spread = sigma + gamma + math.sqrt((sigma - gamma) ** 2 + 4 * sigma * beta)
    return 2 * sigma * (beta - gamma) / spread if sigma else 0.0


@formula
def seir_early_ratio(beta: float, gamma: float, sigma: float) -> float:
    """The value on which E / I settles while the epidemic is young."""
    return (seir_growth_rate(beta, gamma, sigma) + gamma) / sigma if sigma else math.inf


@formula
def seir_peak_fraction(beta: float, gamma: float, sigma: float) -> float:
    """Roughly the highest y: the SIR peak, shared between E and I by the time spent in each."""
    if beta == 0 or sigma == 0:
        return 0.0
    return float(peak_fraction(beta / gamma)) / (1 + gamma / sigma) if gamma else 1.0
