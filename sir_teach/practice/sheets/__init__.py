"""The questions of the exercise sheets.

Students have been handed these numbers. So a name that a sheet picks, and its options, never change;
a new number gets a new name.
"""

from ...engine.catalog import SIR
from ...engine.flow import Flow
from ...engine.model import Model
from ...engine.scenario import Scenario


def sir(r0: float, days_infectious: float, population: float, cases: float, days: int) -> Scenario:
    """An outbreak in a town where everyone else is susceptible."""
    rates = {"beta": r0 / days_infectious, "gamma": 1 / days_infectious}
    return Scenario(SIR, rates, {"S": population - cases, "I": cases}, days)


def model(*flows: tuple[str | None, str | None, str]) -> Model:
    """A model to compare answers with."""
    return Model("reference", [Flow(*flow) for flow in flows])


INFECTION = ("S", "I", "beta * S * I / N")
RECOVERY = ("I", "R", "gamma * I")
