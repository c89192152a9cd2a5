"""Gillespie's algorithm: an outbreak in a care home."""

from functools import partial
from math import exp, sqrt
from typing import Any

import numpy as np

from ... import theory
from ..behaviour import RandomFunction
from ..given import Given, steps
from ..number import Number
from ..question import Question


def _event(S: int, I: int, N: int, beta: float, gamma: float, rng: Any, slip: str = "") -> tuple[float, int, int]:
    infection = beta * S * I / N
    total = infection + gamma * I
    wait = 1 / total if slip == "mean" else rng.exponential(total if slip == "rate" else 1 / total)
    infected = rng.random() < (0.5 if slip == "coin" else infection / total)
    return wait, S - infected, I + 2 * infected - 1


def _exits(I: int, recover: float, die: float, rng: Any, slip: str = "") -> tuple[int, int, int]:
    recovered = rng.binomial(I, recover)
    if slip == "twice":
        died = rng.binomial(I, die)
    else:
        died = rng.binomial(I - recovered, die if slip == "unscaled" else die / (1 - recover))
    return I - recovered - died, recovered, died


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        beta=steps(0.45, 0.6, 0.05),
        gamma=[0.2, 0.25],
        N=[50, 60, 80],
        S=steps(32, 44, 1),
        I=[3, 4, 5, 6],
        hours=[6, 9, 12],
        visitors=[2, 3],
        risk=[0.1, 0.15, 0.2],
    )
    infection, recovery, r0 = n.beta * n.S * n.I / n.N, n.gamma * n.I, n.beta / n.gamma
    total, exact = infection + recovery, theory.final_size_distribution(r0, n.N)
    mean = float(exact @ np.arange(n.N + 1))
    left = 1 / (1 - n.risk) / r0
    return {
        "chance": Number(
            f"A care home of N = {n.N} has S = {n.S} and I = {n.I}, with β = {n.beta} and γ = {n.gamma}. "
            "What is the chance that the next event is an infection?",
            infection / total,
            unit="fraction",
            mistakes={
                infection / recovery: "Divide by the total rate, not by the other rate.",
                n.beta / (n.beta + n.gamma): "Not everyone is susceptible. Use βSI/N.",
            },
            hints=["Work out both rates first."],
        ),
        "quiet": Number(
            f"What is the chance that nothing at all happens in the next {n.hours} hours?",
            exp(-total * n.hours / 24),
            unit="fraction",
            mistakes={
                exp(-infection * n.hours / 24): "A recovery is an event too. Use the total rate.",
                exp(-total * n.hours): "The rates are per day, so turn the hours into days.",
            },
            hints=["The wait is exponential."],
        ),
        "next_event": RandomFunction(
            "Write `next_event(S, I, N, beta, gamma, rng)`: one step of Gillespie's algorithm. "
            "Return the wait, the new S and the new I.",
            _event,
            [(90, 10, 100, 0.6, 0.1), (10, 20, 100, 0.5, 0.25)],
            mistakes={
                partial(_event, slip="rate"): "rng.exponential takes the mean wait, which is 1 over the rate.",
                partial(_event, slip="mean"): "The wait must be drawn at random. Yours is always the mean.",
                partial(
                    _event, slip="coin"
                ): "The two events are not equally likely. Each gets its share of the total rate.",
            },
            hints=["Use rng.exponential for the wait, and rng.random() for the choice."],
        ),
        "takeoff": Number(
            f"The same disease is brought into a large city by {n.visitors} visitors. "
            "What is the chance of a large outbreak?",
            1 - r0**-n.visitors,
            unit="fraction",
            mistakes={
                1: "An R₀ above 1 makes an outbreak possible, not certain.",
                1 - 1 / r0: "That is for one visitor.",
                r0**-n.visitors: "That is the chance that it dies out.",
            },
            hints=["First find the chance that every chain dies out."],
        ),
        "mean_size": Number(
            "The care home starts with one case, and everyone else susceptible. "
            "Simulate at least 4,000 outbreaks. What is the mean number ever infected, including the first case?",
            mean,
            within=6 * sqrt(exact @ (np.arange(n.N + 1) - mean) ** 2 / 4000),
            mistakes={
                n.N
                * theory.final_size(
                    r0
                ): "That is the ODE's answer, or the mean of the large outbreaks alone. Count those that fizzle too."
            },
            hints=[
                "Loop your next_event until I is 0, or use sample with 400 days.",
                "The size of a run is N minus its last S.",
            ],
        ),
        "exits": RandomFunction(
            "In one day, each case recovers with chance `recover`, dies with chance `die`, or stays ill. "
            "This code can make I negative. Write a mended `exits`.\n\n"
            "```\ndef exits(I, recover, die, rng):\n    recovered = rng.binomial(I, recover)\n    died = "
            "rng.binomial(I, die)\n    return I - recovered - died, recovered, died\n```\n\n"
            "`rng.binomial(n, p)` draws how many of n people something happens to, if each has the chance p.",
            _exits,
            [(10, 0.6, 0.35)],
            mistakes={
                partial(
                    _exits, slip="twice"
                ): "Both draws still come from all the cases, so one person can have both fates.",
                partial(
                    _exits, slip="unscaled"
                ): "Now too few die. Among those who did not recover, the chance is higher than `die`.",
            },
            hints=["Draw the deaths from those who did not recover.", "They are a share 1 − recover of the cases."],
        ),
        "cut": Number(
            f"The manager wants the chance that one case starts a large outbreak to be only {n.risk:.0%}. "
            "Treating the home as large, by what fraction must β be cut?",
            1 - left,
            unit="fraction",
            mistakes={
                **(
                    {left: "That is the fraction of β that is left. How much is cut?"} if abs(left - 0.5) > 0.02 else {}
                ),
                1 - 1 / r0: "That brings R₀ all the way to 1. She accepts a little risk.",
                1 / (1 - n.risk): "That is the R₀ that she needs. How large a cut is it?",
            },
            hints=["Which R₀ makes 1 − 1/R₀ equal to the risk?"],
        ),
    }
