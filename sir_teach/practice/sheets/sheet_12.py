"""Your own model."""

from typing import Any

import numpy as np

from ..behaviour import BuildModel, Decision, Function
from ..given import Given, steps
from ..number import Number
from ..question import Question
from . import INFECTION, RECOVERY, model


def _radius(matrix: Any) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        beta=steps(0.5, 0.8, 0.05),
        silent=steps(0.2, 0.35, 0.05),
        k=[0.3, 0.4, 0.5],
        life=steps(50, 80, 5),
        R0=steps(6, 14, 1),
        within=steps(2.2, 3, 0.2),
    )
    n.matrix = [[n.within, 0.5], [0.8, 0.6]]
    force, recover = "beta * S * (I + A) / N", (("A", "R", "gamma * A"), ("I", "R", "(gamma + k) * I"))
    vital = (INFECTION, RECOVERY, *((box, None, f"mu * {box}") for box in "SIR"))
    r0 = n.beta * (n.silent / 0.2 + (1 - n.silent) / (0.2 + n.k))

    def share_fault(share: float) -> str:
        if share > 1:
            return "Give a fraction, from 0 to 1."
        left = _radius(np.array(n.matrix) * [[1 - share], [1]])
        return "Cases still grow." if left > 1 else "That stops it, with doses to spare." if left < 0.95 else ""

    return {
        "silent": BuildModel(
            "A share `f` of infections never have symptoms, and go from S to a compartment A. The rest go to "
            "I. People in both infect at the rate `beta`, and recover to R at the rate `gamma`. "
            "Those in I are also isolated, straight into R, at the rate `k`. Build the model.",
            model(("S", "A", f"f * {force}"), ("S", "I", f"(1 - f) * {force}"), *recover),
            mistakes={
                model(
                    ("S", "A", "f * beta * S * A / N"), ("S", "I", "(1 - f) * beta * S * I / N"), *recover
                ): "Either kind of case can cause either kind.",
                model(("S", "A", f"f * {force}"), ("S", "I", force), *recover): "The two shares must add up to 1.",
            },
            hints=["Two flows leave S, and they share one force of infection."],
        ),
        "r0": Number(
            f"With beta = {n.beta}, gamma = 0.2, f = {n.silent} and k = {n.k}, what is R₀?",
            r0,
            mistakes={
                n.beta / 0.2: "That leaves out the isolation.",
                n.beta / (0.2 + n.k): "Cases without symptoms are never isolated.",
            },
            hints=["Average the infections by the two kinds of case, or use reproduction_number."],
        ),
        "floor": Number(
            "What would R₀ be if isolation were instant?",
            n.beta * n.silent / 0.2,
            mistakes={0: "Cases without symptoms are still at large."},
            hints=["Let k grow without limit."],
        ),
        "newborns": BuildModel(
            "This model vaccinates a share `p` of newborns, but its population grows. Build a mended one. "
            "It has SIR's two flows, a death flow `mu * X` from each compartment X, and these:\n\n"
            '```\nFlow(None, "S", "mu * N"),\nFlow(None, "R", "p * mu * N"),\n```',
            model(*vital, (None, "S", "(1 - p) * mu * N"), (None, "R", "p * mu * N")),
            mistakes={
                model(
                    *vital, (None, "S", "mu * N"), (None, "R", "p * mu * N")
                ): "That is the same fault. Add up the births."
            },
            hints=["A vaccinated baby is not also born into S."],
        ),
        "age": Number(
            f"With no vaccine, a childhood disease has R₀ = {n.R0}, and lives last {n.life} years. "
            "In the steady state, how many years does a person spend in S, on average?",
            n.life / n.R0,
            mistakes={n.life * (1 - 1 / n.R0): "That is the rest of a life."},
            hints=["What share of the town is in S?", "The same share of each life is spent there."],
        ),
        "generations": Function(
            "`matrix[i][j]` is the number in group i that one case in group j infects. Write "
            "`generations(matrix)`: start with one case in each of two groups, follow 200 generations, and "
            "return the factor by which the total grows in the last. That is R₀.",
            _radius,
            [([[2, 0.5], [1, 1]],), ([[0.3, 0.9], [0.2, 0.6]],)],
            tolerance=1e-3,
            mistakes={
                lambda m: np.sum(m) / 2: "That is only the first generation. The mix of cases changes.",
                np.max: "Cases in each group also infect the other.",
            },
            hints=["From a and b cases, group 0 next has matrix[0][0] * a + matrix[0][1] * b, and likewise group 1."],
        ),
        "share": Decision(
            f"For children and adults, `given.matrix` = {n.matrix}. Vaccinating a fraction of the children "
            "cuts the first row by that fraction. "
            "Choose a fraction that brings the growth factor to between 0.95 and 1.",
            share_fault,
            tries=[1 - 1 / n.within, 1],
            hints=["Try fractions in steps of 0.005 with your function."],
        ),
    }
