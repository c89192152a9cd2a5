"""Closed forms of the SIR model, in fractions of the population: x = S/N and y = I/N.

Unless a start (x0, y0) is given, the epidemic starts from a trace of infection with everyone susceptible.
"""

import math

from scipy.integrate import quad
from scipy.optimize import brentq

from ..engine.errors import InputError, amount
from .formula import formula


@formula
def phase_curve(x: float, r0: float, x0: float = 1.0, y0: float = 0.0) -> float:
    """y when the susceptible share has fallen to x. It is negative for an x that is never reached."""
    _require_start(x0, y0)
    for name, value in {"x": x, "x0": x0, "r0": r0}.items():
        amount(value, name, positive=True)
    return y0 + x0 - x + math.log(x / x0) / r0


@formula
def peak_fraction(r0: float, x0: float = 1.0, y0: float = 0.0) -> float:
    """The highest y from the start on."""
    _require_start(x0, y0)
    excess = r0 * x0 - 1
    return y0 + (excess - math.log1p(excess)) / r0 if excess > 0 else y0


@formula
def survivors(r0: float, x0: float = 1.0, y0: float = 0.0) -> float:
    """The share that is still susceptible when the epidemic is over."""
    return x0 * math.exp(-_total_hazard(r0, x0, y0))


@formula
def final_size(r0: float, immune: float = 0.0) -> float:
    """The share of the whole population that is ever infected, if the share `immune` was immune before."""
    return (1 - immune) * -math.expm1(-_total_hazard(r0, 1 - immune, 0.0)) + 0.0


@formula
def herd_immunity_threshold(r0: float) -> float:
    """The share that must be immune for cases not to grow."""
    return (r0 - 1) / r0 if r0 > 1 else 0.0


@formula
def overshoot(r0: float, immune: float = 0.0) -> float:
    """The share infected after the threshold has been reached."""
    return max(0.0, final_size(r0, immune) - max(0.0, herd_immunity_threshold(r0) - immune))


@formula
def coverage_needed(r0: float, efficacy: float = 1.0) -> float:
    """The share to vaccinate to reach the threshold. Above 1, this vaccine cannot do it alone."""
    threshold = herd_immunity_threshold(r0)
    return threshold / efficacy if efficacy else math.inf if threshold else 0.0


@formula
def time_to_reach(x: float, beta: float, gamma: float, x0: float, y0: float | None = None) -> float:
    """The days that the susceptible share takes to fall from x0 to x, which is infinite if it never does.

    Without y0, the start is the point above x0 on the curve from (1, 0).
    """
    if x > x0:
        raise InputError(f"x only falls, so it cannot get from x0 = {x0:g} to {x:g}.")
    if x == x0 or x == 0 or beta == 0:
        return 0.0 if x == x0 else math.inf
    start = 1 - x0 + gamma / beta * math.log(x0) if y0 is None else y0
    _require_start(x0, start)

    def infectious(hazard: float) -> float:  # where hazard = ln(x0 / x)
        return start - x0 * math.expm1(-hazard) - hazard * gamma / beta

    def integrand(log_hazard: float) -> float:
        return math.exp(log_hazard) / infectious(math.exp(log_hazard))

    total = math.log(x0 / x)
    if start <= 0 or infectious(total) <= 0:
        return math.inf
    # From a small start nearly all the time passes at tiny hazards, which a logarithm spreads out.
    first = math.log(min(start, total)) - 30
    return float(quad(integrand, first, math.log(total), limit=500, epsrel=1e-9)[0]) / beta


def _total_hazard(r0: float, x0: float, y0: float) -> float:
    """ln(x0 / x∞). Lambert's W gives the same, but loses half its digits near the threshold."""
    _require_start(x0, y0)
    if r0 == 0 or (y0 == 0 and r0 * x0 <= 1):
        return 0.0

    def balance(log_hazard: float) -> float:
        hazard = math.exp(log_hazard)
        return r0 * (y0 / hazard - x0 * (math.expm1(-hazard) / hazard)) - 1

    lowest = math.log(r0) + math.log(y0) - 1 if y0 else -700
    return math.exp(brentq(balance, max(lowest, -740), math.log(r0) + 1, xtol=1e-15))


def _require_start(x0: float, y0: float) -> None:
    if x0 + y0 > 1 + 1e-9:
        raise InputError(f"x0 = {x0:g} and y0 = {y0:g} add up to more than the whole population. Lower one.")
