import math

import numpy as np
import pytest
from pytest import approx

from sir_teach import MSEIR, SEIR, SIR, SIRD, SIRV, Flow, Model, Scenario, reproduction_number, theory


def test_sir_at_its_initial_state_and_with_everyone_susceptible(town):
    half_immune = town.replace(S=90, I=10, R=100)
    assert reproduction_number(half_immune) == approx(3 * 90 / 200)
    assert theory.basic_reproduction_number(half_immune) == approx(3)


@pytest.mark.parametrize(
    ("model", "params", "r0"),
    [
        (SEIR, {"sigma": 0.2}, 4),
        (SEIR, {"sigma": 0}, 0),
        (SIRD, {"mu": 0.06}, 2.5),
        (SIRV, {"nu": 0.5}, 4),
        (MSEIR, {"sigma": 0.2, "mu": 0.01, "delta": 0.1}, 0.4 * 0.2 / (0.21 * 0.11)),
        (SIR, {"gamma": 0}, math.inf),
        (SIR, {"beta": 0}, 0),
        (SIR, {"beta": 0, "gamma": 0}, 0),
        (Model("imports", [*SIR.flows, Flow(None, "I", "2")], ["I"]), {}, 4),
        (Model("isolation for good", [*SIR.flows, Flow("I", "Q", "0.1 * I")], ["I", "Q"]), {}, 2),
    ],
)
def test_textbook_formulas(model, params, r0):
    scenario = Scenario(model, {"beta": 0.4, "gamma": 0.1} | params, {"S": 1000}, 10)
    assert reproduction_number(scenario) == approx(r0)


def test_two_groups_give_the_largest_eigenvalue():
    flows = [
        Flow("Sa", "Ia", "Sa * (0.6 * Ia + 0.1 * Ib) / N"),
        Flow("Sb", "Ib", "Sb * (0.1 * Ia + 0.2 * Ib) / N"),
        Flow("Ia", "R", "Ia / 10"),
        Flow("Ib", "R", "Ib / 5"),
    ]
    scenario = Scenario(Model("groups", flows, ["Ia", "Ib"]), {}, {"Sa": 30, "Sb": 70}, 10)
    matrix = [[0.3 * 6, 0.3 * 0.5], [0.7 * 1, 0.7 * 1]]
    assert reproduction_number(scenario) == approx(np.linalg.eigvals(matrix).max())


def test_where_there_is_no_single_answer_it_says_so():
    unnamed = Scenario(Model("M", SIR.flows), {"beta": 1, "gamma": 1}, {"S": 1}, 5)
    with pytest.raises(ValueError, match="infected="):
        reproduction_number(unnamed)
    seasonal = Model("M", [Flow("S", "I", "(1 + sin(t)) * S * I / N"), SIR.flows[1]], ["I"])
    with pytest.raises(ValueError, match="no single reproduction number"):
        reproduction_number(Scenario(seasonal, {"gamma": 1}, {"S": 1}, 5))
