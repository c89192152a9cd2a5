"""Vaccination and boosters."""

from math import exp

from ... import theory
from ...engine.catalog import SIRV
from ...engine.scenario import Scenario
from ...engine.schedule import Schedule
from ...engine.solvers.solve import solve
from ..behaviour import Decision, Function
from ..given import Given, steps
from ..number import Number
from ..question import Choice, Question


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        nu=steps(0.012, 0.02, 0.002),
        N=steps(20_000, 60_000, 5000),
        R0=[2.5, 3.5, 4, 4.5],
        immunity=steps(300, 600, 30),
        start=steps(10, 20, 2),
    )
    omega = 1 / n.immunity
    critical = omega * (n.R0 - 1)

    def peak(nu: float, start: float = n.start) -> float:
        rates: dict[str, float | Schedule] = {"beta": 0.25, "gamma": 0.1, "nu": Schedule({0: 0, start: nu})}
        return solve(Scenario(SIRV, rates, {"S": n.N - 10, "I": 10}, 300)).peak("I")[1]

    def campaign_fault(nu: float) -> str:
        share = peak(min(nu, 10)) / n.N
        return (
            "The peak is still above 2%."
            if share > 0.02
            else "That works, but fewer clinics would do."
            if share < 0.016
            else ""
        )

    return {
        "left": Number(
            f"With no disease about, clinics vaccinate the susceptible at the rate ν = {n.nu} per day. "
            "What fraction of them is still unvaccinated after 40 days?",
            exp(-40 * n.nu),
            unit="fraction",
            mistakes={1 - 40 * n.nu: "The clinics reach a share of those who are left, so they slow down."},
            hints=["dS/dt = −νS. Which function has that slope?"],
        ),
        "peak": Number(
            f"A town of {n.N:,} has 10 cases, with β = 0.25 and γ = 0.1. "
            f"That campaign starts on day {n.start}. What is the peak of I?",
            peak(n.nu),
            mistakes={
                peak(n.nu, 0): "That campaign starts on day 0. Use a Schedule.",
                peak(0): "That is with no vaccine.",
            },
            hints=["Use SIRV for 300 days, with a Schedule for nu."],
        ),
        "campaign": Decision(
            "Keep that starting day. Choose a ν that brings the peak to between 1.6% and 2% of the town.",
            campaign_fault,
            tries=[0, 0.5],
            hints=["Try values of ν in steps of 0.0002."],
        ),
        "level": Function(
            "This formula for the steady state with boosters has two faults. "
            "Test it against long runs of SIRSV, and write a mended `level` that holds for any ν.\n\n"
            "```\ndef level(N, beta, gamma, omega, nu):\n    top = 1 - gamma / beta - gamma * nu / (omega * "
            "beta)\n    return N * top / (1 + gamma / beta)\n```",
            lambda N, *rates: N * theory.endemic_fraction(*rates),
            [(1000, 0.4, 0.1, 0.01, 0.005), (1000, 0.4, 0.1, 0.01, 0.1)],
            mistakes={
                lambda N, b, g, w, v: (
                    N * max(0, 1 - g / b - g * v / (w * b)) / (1 + g / b)
                ): "One fault is left. Try ν = 0, and compare with a run.",
                lambda N, b, g, w, v: (
                    N * (1 - g / b - g * v / (w * b)) / (1 + g / w)
                ): "One fault is left. Try a very large ν.",
            },
            hints=["Take β = 0.4, γ = 0.1 and ω = 0.01. Try ν = 0, and then ν = 0.1."],
        ),
        "critical": Number(
            f"Another disease has R₀ = {n.R0} and is infectious for 10 days. "
            f"Immunity lasts {n.immunity} days. What rate ν of boosters just eliminates it?",
            critical,
            mistakes={
                omega * n.R0: "Each case may still cause one more.",
                1 / critical: "That is the wait in days. Give the rate.",
            },
            hints=["Set the top of the formula to zero."],
        ),
        "doses": Number(
            "At that rate, how many doses does one person get in ten years (3,650 days), on average? "
            "It need not be whole.",
            3650 / (n.immunity + 1 / critical),
            mistakes={
                3650 * critical: "1/ν is only the wait once you are susceptible. People spend time immune too.",
                3650 * omega: "After immunity ends, there is still a wait for the dose.",
            },
            hints=["How long is one whole cycle, from dose to dose?"],
        ),
        "claim": Choice(
            "A slower campaign gives I* = 0.8 in a model village of 300. "
            "Its authors say that it would eliminate the disease from a city of 3 million. Would it?",
            {
                "Yes, since under one case means none": "The model deals in shares. What is that share of the city?",
                "No: about 8,000 would be ill at any time": "The share stays the same, and it is above zero.",
                "No: the city would settle at 0.8 cases too": "I* is in proportion to N.",
            },
            right="No: about 8,000 would be ill at any time",
        ),
    }
