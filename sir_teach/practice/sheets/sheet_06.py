"""Waning immunity: a common cold."""

from ... import theory
from ...engine.catalog import SIRS
from ...engine.scenario import Scenario
from ...engine.solvers.solve import solve
from ..behaviour import BuildModel, Function
from ..given import Given, steps
from ..number import Number
from ..question import Choice, Question
from . import INFECTION, RECOVERY, model


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(R0=steps(2.2, 3.2, 0.2), tau=[5, 6, 7], immunity=steps(240, 400, 20), N=steps(20_000, 90_000, 5000))
    beta, gamma, omega = n.R0 / n.tau, 1 / n.tau, 1 / n.immunity
    share, period = theory.endemic_fraction(beta, gamma, omega), theory.wave_period(beta, gamma, omega)
    run = solve(Scenario(SIRS, {"beta": beta, "gamma": gamma, "omega": omega}, {"S": n.N - 10, "I": 10}, 1500))
    trough = run["I"][run["I"].argmax() :].min()
    return {
        "susceptible": Number(
            f"A cold has R₀ = {n.R0}. It is infectious for {n.tau} days, and immunity lasts {n.immunity} "
            f"days. Once it is endemic in a town of {n.N:,}, how many people are susceptible?",
            n.N / n.R0,
            mistakes={
                1 / n.R0: "That is the share. Give the number of people.",
                n.N * (1 - 1 / n.R0): "That is everyone else.",
            },
            hints=["In a steady state, what is Rt?"],
        ),
        "steady": Function(
            "Write `steady(beta, gamma, omega)`, which gives the share infectious in the steady state. "
            "It must also be right when R₀ is below 1.",
            theory.endemic_fraction,
            [(0.5, 0.2, 0.01), (0.1, 0.2, 0.01)],
            mistakes={
                lambda b, g, w: (
                    (1 - g / b) / (1 + g / w)
                ): "Below the threshold, that is a negative share. What really happens?",
                lambda b, g, w: max(
                    0, 1 - g / b
                ): "That is everyone who is not susceptible, and most of them are immune.",
            },
            hints=["max(0, ...) deals with the second case."],
        ),
        "yearly": Number(
            "How many colds does one person catch in a year of 365 days, on average?",
            365 * gamma * share,
            mistakes={
                365 * omega: "That assumes a new cold on the day that immunity ends. People also wait in S.",
                365 * share: "That is the days of illness in a year.",
            },
            hints=["Each day, a share γy* of the town falls ill."],
        ),
        "read": Number(
            "The plot shows the town from day 300 on. About how many days apart are the later waves?",
            period,
            within=0.12 * period,
            mistakes={period / 2: "That is from a peak to a trough, which is half a wave."},
            hints=["Time several waves, and divide."],
        ).with_plot(run.t[300:], {"I": run["I"][300:]}),
        "partial": BuildModel(
            "Immunity may fade in two stages. Build SIR with one more compartment, P, for the partly immune. "
            "People move from R to P at the rate `omega`. They stay in P until they are infected again, "
            "which happens at half the rate for someone in S. Use `beta` and `gamma` as usual.",
            model(INFECTION, RECOVERY, ("R", "P", "omega * R"), ("P", "I", "beta * P * I / N / 2")),
            mistakes={
                model(
                    INFECTION, RECOVERY, ("R", "P", "omega * R"), ("P", "I", "beta * P * I / N")
                ): "People in P are infected at only half the rate.",
                model(
                    INFECTION, RECOVERY, ("R", "P", "omega * R"), ("P", "I", "beta * P / 2")
                ): "Infection needs someone infectious. The rate must contain I/N.",
            },
            hints=["There are four flows."],
        ),
        "trough": Number(
            "The town starts with 10 cases, and everyone else susceptible. "
            "In the ODE, what is the lowest I between the first two waves?",
            trough,
            within=0.03 * trough,
            mistakes={n.N * share: "That is the steady state. The trough is far below it."},
            hints=["Solve SIRS for 1,500 days.", "Take the smallest I after the day of the first peak."],
        ),
        "believe": Choice(
            "For a village a thousandth of that size, the ODE's trough is a small fraction of a person, and "
            "then a second wave comes. What should you expect of the real village?",
            {
                "A second wave, as the ODE says": (
                    "That wave grows from a fraction of a person. A village cannot hold one."
                ),
                "No more cases until a visitor brings one": "Zero is a trap for whole people.",
                "A steady level, with no waves": "Waning does not make new cases by itself.",
            },
            right="No more cases until a visitor brings one",
        ),
    }
