"""Distancing."""

from math import log, log10

import numpy as np

from ... import theory
from ...engine.solvers.solve import solve
from ...theory.distancing import peak_map
from ..behaviour import Decision, Function
from ..given import Given, steps
from ..number import Number
from ..question import Choice, Question
from . import sir


def _peak_ahead(r0: float, x: float, y: float) -> float:
    return y + x - (1 + log(r0 * x)) / r0


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(R0=steps(2.6, 3.4, 0.2), tau=[5, 8], x=steps(0.7, 0.85, 0.05), cases=steps(2000, 9000, 500))
    length = n.secret("length", [3, 4])
    start = n.secret("start", steps(2.8, 3.2, 0.1))
    beta, gamma = n.R0 / n.tau, 1 / n.tau
    town = sir(n.R0, n.tau, 1, 1e-4, 400)
    n.start, n.length = round(2 * start * n.tau / (n.R0 - 1)), length * n.tau

    def highest(during: float) -> float:
        return solve(theory.with_distancing(town, n.start, n.start + n.length, min(during, 10))).peak("I")[1]

    def strength_fault(during: float) -> str:
        betas = np.linspace(0, beta, 401)
        peaks = peak_map(town, [n.start], n.length, betas)[:, 0]
        if highest(during) <= 1.03 * peaks.min():
            return ""
        return (
            "Too strict: it leaves a large second wave."
            if during < betas[peaks.argmin()]
            else "Too loose: the first wave is too high."
        )

    return {
        "cut": Number(
            f"A disease has R₀ = {n.R0} and is infectious for {n.tau} days. Today {n.x:.0%} are susceptible. "
            "By what fraction must contacts be cut to stop cases growing?",
            1 - 1 / (n.R0 * n.x),
            unit="fraction",
            mistakes={1 - 1 / n.R0: "Immunity is already doing part of the work. Start from Rt."},
            hints=["Find today's Rt."],
        ),
        "isolate": Number(
            "With no cut in contacts, what rate k of isolating cases, per day, would do the same?",
            beta * n.x - gamma,
            mistakes={
                beta * n.x: "Recovery already removes cases at the rate γ.",
                beta - gamma: "Only some people are susceptible.",
            },
            hints=["Set βx/(γ + k) to 1."],
        ),
        "days": Number(
            f"A total lockdown begins with {n.cases:,} cases. After how many days does the ODE fall to one case?",
            n.tau * log(n.cases),
            within=1,
            mistakes={
                n.tau: "That is the mean illness. Many last longer.",
                n.tau * log10(n.cases): "Cases fall by a factor of e in each infectious period, not by 10.",
            },
            hints=["Cases fall as e to the power −γt."],
        ),
        "peak_ahead": Function(
            "Write `peak_ahead(R0, x, y)`: the highest y from now on, if all distancing ends today. "
            "It must also be right past the threshold.",
            theory.peak_fraction,
            [(3, 0.8, 0.01), (3, 0.2, 0.05)],
            mistakes={
                _peak_ahead: "If R₀x is under 1, y only falls. Its highest value is then today's.",
                lambda r0, x, y: theory.peak_fraction(r0): "That is for a town that starts at (1, 0).",
            },
            hints=["There are two cases, so use an if."],
        ),
        "lockdown": Number(
            "The disease reaches a fresh town, with y = 0.0001 on day 0. A total lockdown runs from day "
            f"{n.start} for {n.length} days. What is the highest y over 400 days?",
            highest(0),
            unit="fraction",
            mistakes={solve(town)["I"][n.start]: "That is only the first wave. What happens when the lockdown ends?"},
            hints=["Give beta a Schedule with three values."],
        ),
        "strength": Decision(
            "Keep that window. Choose the β inside it that gives the lowest peak, to within 3% of that peak.",
            strength_fault,
            tries=[0, beta],
            hints=["Try about a hundred values from 0 to the usual β, and keep the best."],
        ),
        "after": Choice(
            "The same lockdown is used just after the unchecked peak. What does it change?",
            {
                "It lowers the peak, but not the total": "The peak is already past.",
                "It lowers the total, but not the peak": "It prevents overshoot, and no second wave can follow.",
                "Nothing: a second wave makes up for it": (
                    "A second wave needs x above 1/R₀. Where is x after the peak?"
                ),
            },
            right="It lowers the total, but not the peak",
        ),
    }
