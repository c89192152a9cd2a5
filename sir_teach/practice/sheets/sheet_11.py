"""Fitting: an outbreak at a summer camp."""

from math import log

import numpy as np
from scipy.optimize import minimize_scalar

from ... import theory
from ...engine.catalog import SIR
from ...engine.model import Array
from ...engine.scenario import Scenario
from ...engine.solvers.solve import solve
from ..behaviour import Function
from ..given import Given, steps
from ..number import Number
from ..question import Choice, Question


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(N=steps(300, 500, 20), gamma=[0.25, 0.4, 0.5], escaped=steps(60, 110, 5), r=steps(0.3, 0.5, 0.05))
    wobble = n.secret("wobble", steps(1, 2.5, 0.1))
    spread = n.secret("spread", steps(2.6, 3.4, 0.1))

    def model_counts(beta: float) -> Array:
        return solve(Scenario(SIR, {"beta": beta, "gamma": n.gamma}, {"S": n.N - 2, "I": 2}, 16))["I"][1:]

    def misfit(beta: float) -> float:
        return float(np.sum((model_counts(beta) - n.ill) ** 2))

    # A fixed ripple stands in for noise, so that the counts are the same everywhere.
    n.ill = [
        round(count * (1 + 0.12 * np.sin(wobble * day)) + 0.01)
        for day, count in enumerate(model_counts(spread * n.gamma))
    ]
    best = minimize_scalar(misfit, bounds=(2 * n.gamma, 4 * n.gamma)).x
    return {
        "read": Choice(
            "The plot shows counts at a summer camp, and a model with the right γ. What should happen to β?",
            {
                "Raise it": "The model's peak is too low and too late.",
                "Lower it": "Slower spread would make the peak still lower and later.",
                "Leave it: the residuals nearly cancel": "Misses above and below both count as misfit.",
            },
            right="Raise it",
        ).with_plot(range(1, 17), {"I (model)": model_counts(0.75 * best)}, dots={"Counts": n.ill}),
        "squares": Function(
            "Write `squares(counts, expected)`, the least-squares loss for two arrays.",
            lambda c, e: np.sum((c - e) ** 2),
            [(np.array([3.0, 9, 20]), np.array([5.0, 8, 26]))],
            mistakes={
                lambda c, e: np.sum(c - e) ** 2: "Square each residual before you add.",
                lambda c, e: np.mean((c - e) ** 2): "The loss is the sum, not the mean.",
                lambda c, e: np.sum(abs(c - e)): "Add the squares, not the sizes.",
            },
            hints=["np.sum adds up an array."],
        ),
        "loss": Number(
            f"The camp has N = {n.N}, with 2 cases on day 0, and γ = {n.gamma}. "
            f"The counts of I on days 1 to 16 are `given.ill` = {n.ill}. What is the loss at β = 2.2?",
            misfit(2.2),
            mistakes={
                float(
                    np.sum((np.append(2, model_counts(2.2)[:-1]) - n.ill) ** 2)
                ): "The run starts on day 0, and the counts on day 1. Line them up."
            },
            hints=["Solve for 16 days, and drop the first row."],
        ),
        "beta": Number(
            "Which β fits best by least squares, with γ held fixed?",
            best,
            mistakes={best / n.gamma: "That is R₀."},
            hints=[
                "Try many values of β, or use fit with free=['beta'].",
                "fit wants a Series whose index is the days, 1 to 16.",
            ],
        ),
        "predicted": Number(
            "To test the fitted model, get a prediction from it. How many people does it infect in all?",
            n.N * (1 - theory.survivors(best / n.gamma, 1 - 2 / n.N, 2 / n.N)),
            mistakes={
                sum(n.ill): "That adds up days of illness, and counts each person several times.",
                max(n.ill): "That is the peak.",
            },
            hints=["Run it until the epidemic is over."],
        ),
        "from_size": Number(
            f"In fact {n.escaped} people escaped. Which R₀ does that final size imply, from the same start?",
            n.N * log((n.N - 2) / n.escaped) / (n.N - n.escaped),
            mistakes={n.N / n.escaped: "The epidemic does not stop at the threshold."},
            hints=["Use the formula from Eyam."],
        ),
        "range_ratio": Number(
            f"Elsewhere, early counts give only the growth rate, β − γ = {n.r} per day. The infectious period "
            "is between 2 and 10 days. How many times larger is the highest possible R₀ than the lowest?",
            (1 + 10 * n.r) / (1 + 2 * n.r),
            mistakes={
                1: "Early counts fix the difference β − γ, not the ratio.",
                5: "R₀ is not in proportion to the period, because β changes too.",
            },
            hints=["For each period, find γ, then β, then R₀."],
        ),
    }
