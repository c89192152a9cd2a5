"""Exact results for the stochastic SIR model."""

import numpy as np

from ..engine import limits
from ..engine.errors import amount, whole
from ..engine.model import Array

LARGEST_POPULATION = 10_000


def final_size_distribution(r0: float, population: int, cases: int = 1) -> Array:
    """Entry k is the chance that k people are ever infected, the first cases among them.

    It follows the chance of every state through the order of events, which is all that decides the size.
    """
    r0, population = amount(r0, "r0"), whole(population, "population")
    cases = whole(amount(cases, "cases", most=population), "cases")
    limits.require(population, LARGEST_POPULATION, "people", "Estimate the distribution with sample().")
    ever = np.arange(population + 1)
    pressure = r0 * (population - ever) / population
    infection = pressure / (pressure + 1)
    going, ended = (ever == cases).astype(float), np.zeros(population + 1)
    # An outbreak of size k ends on event 2k - cases: k - cases infections and k recoveries.
    for event in range(1, 2 * population - cases + 1):
        infected = going * infection
        going -= infected
        going[1:] += infected[:-1]
        size, odd = divmod(event + cases, 2)
        if not odd:
            ended[size], going[size] = going[size], 0.0
    return ended
