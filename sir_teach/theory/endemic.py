"""Closed forms of SIRS, and of SIRSV when the susceptible are vaccinated at the rate nu."""

import math

from ..engine.errors import InputError
from .formula import checked, formula


def endemic_state(beta: float, gamma: float, omega: float, nu: float = 0.0) -> dict[str, float]:
    """The shares in S, I and R at which an outbreak settles."""
    infectious = endemic_fraction(beta, gamma, omega, nu)
    if infectious > 0:
        susceptible = gamma / beta
    elif omega + nu > 0:
        susceptible = omega / (omega + nu)
    else:
        raise InputError("With no waning, where it settles depends on where it starts. Use theory.survivors.")
    return {"S": checked("x", susceptible), "I": infectious, "R": max(0.0, 1 - susceptible - infectious)}


@formula
def endemic_fraction(beta: float, gamma: float, omega: float, nu: float = 0.0) -> float:
    """The share that is infectious in the steady state, which is 0 if the infection cannot stay."""
    if gamma == 0 and (beta == 0 or omega == 0):
        raise InputError("With no recovery, and no spread or no waning, there is no single steady state.")
    surplus = omega * (beta - gamma) - gamma * nu
    return surplus / (beta * (gamma + omega)) if surplus > 0 else 0.0


@formula
def booster_rate(beta: float, gamma: float, omega: float, target: float = 0.0) -> float:
    """The lowest nu that holds the infectious share at `target`. The default is elimination."""
    excess = endemic_fraction(beta, gamma, omega) - target
    if excess <= 0:
        return 0.0
    return excess * beta * (gamma + omega) / gamma if gamma else math.inf


@formula
def wave_period(beta: float, gamma: float, omega: float, nu: float = 0.0) -> float:
    """The days between small waves about the steady state, or infinity if there are none."""
    force = beta * endemic_fraction(beta, gamma, omega, nu)
    squared_frequency = force * (gamma + omega) - (force + omega + nu) ** 2 / 4
    return 2 * math.pi / math.sqrt(squared_frequency) if squared_frequency > 0 else math.inf
