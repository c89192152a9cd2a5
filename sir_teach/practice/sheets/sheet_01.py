"""Difference equations: a stomach bug on a cruise ship."""

from ...engine.solvers.solve import solve
from ..behaviour import Decision, Function
from ..given import Given, steps
from ..number import Number
from ..question import Question
from . import sir


def _next_day(S: float, I: float, R: float, beta: float, gamma: float) -> tuple[float, float, float]:
    infections = beta * S * I / (S + I + R)
    return S - infections, I + infections - gamma * I, R + gamma * I


def _too_soon(S: float, I: float, R: float, beta: float, gamma: float) -> tuple[float, float, float]:
    left = S - beta * S * I / (S + I + R)
    return left, I + beta * left * I / (S + I + R) - gamma * I, R + gamma * I


def _sis_day(S: float, I: float, beta: float, gamma: float) -> tuple[float, float]:
    change = beta * S * I / (S + I) - gamma * I
    return S - change, I + change


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        R0=steps(2.2, 3.4, 0.2),
        tau=[4, 5, 8],
        N=steps(2000, 4000, 100),
        cases=[2, 3, 5],
        places=steps(150, 300, 10),
        slow=steps(1.15, 1.3, 0.05),
    )
    beta = n.R0 / n.tau
    run = solve(sir(n.R0, n.tau, n.N, n.cases, 150), "euler")
    new, slow = run.incidence("infection"), solve(sir(n.slow, n.tau, n.N, n.cases, 3000), "euler")

    def over_capacity(r0: float) -> str:
        peak = solve(sir(min(r0, 4), n.tau, n.N, n.cases, 400), "euler")["I"].max()
        if peak > n.places:
            return "The peak is still above the number of places. Compare them with I, not with the daily new cases."
        return "That works, but it is stricter than it needs to be." if peak < 0.8 * n.places else ""

    return {
        "beta": Number(
            f"A bug on a cruise ship has R₀ = {n.R0}, and a case is infectious for τ = {n.tau} days. "
            "What is β, per day?",
            beta,
            mistakes={
                n.R0 * n.tau: "R₀ is spread over τ days, so divide.",
                n.R0: "That is R₀, the total over the whole illness.",
            },
            hints=["R₀ is infections a day, times days."],
        ),
        "read": Number(
            f"The ship has N = {n.N:,} people, of whom {n.cases} are ill on day 0. "
            "The plot shows its outbreak. About how many people fall ill on the worst single day?",
            new.max(),
            within=0.15 * new.max(),
            mistakes={run["I"].max(): "That is prevalence: everyone who is ill at once. Falling ill is a flow."},
            hints=["One curve is a box and one is an arrow. Which is which?"],
        ).with_plot(run.t[:80], {"Curve A": run["I"][:80], "Curve B": new[:80]}),
        "next_day": Function(
            "Write `next_day(S, I, R, beta, gamma)`, which returns tomorrow's S, I and R.",
            _next_day,
            [(900, 80, 20, 0.5, 0.2), (30, 50, 120, 0.9, 0.1)],
            mistakes={
                _too_soon: "You changed S, and then used the new S for I. Work out both flows first.",
                lambda S, I, R, b, g: (
                    S - b * S * I,
                    I + b * S * I - g * I,
                    R + g * I,
                ): "These are counts, so the infections need dividing by N.",
            },
            hints=["N is S + I + R.", "Give names to the infections and the recoveries, then move the people."],
        ),
        "peak": Number(
            "Use your function to step the ship forward, a day at a time. What is the highest value of I?",
            run["I"].max(),
            within=1,
            mistakes={
                new.max(): "That is the most new cases in a day. I counts all who are ill.",
                run["R"][-1]: "That is everyone who is ever ill.",
            },
            hints=["Start from S = N − cases, and keep each day's I in a list.", "150 days is enough. Then use max."],
        ),
        "sis_day": Function(
            "Another bug leaves no immunity: those who recover go back to S. This code for it loses people. "
            "Write a mended `sis_day`.\n\n"
            "```\ndef sis_day(S, I, beta, gamma):\n    N = S + I\n    S = S - beta * S * I / N + gamma * I\n "
            "   I = I + beta * S * I / N - gamma * I\n    return S, I\n```",
            _sis_day,
            [(900, 100, 0.5, 0.2), (40, 60, 0.3, 0.25)],
            mistakes={
                lambda S, I, b, g: (
                    left := _sis_day(S, I, b, g)[0],
                    I + b * left * I / (S + I) - g * I,
                ): "That is the same fault. Which day's S does the line for I use?"
            },
            hints=["Try S = 900 and I = 100, and add up the result."],
        ),
        "total": Number(
            f"Suppose that hand-washing brings R₀ down to {n.slow}, and that nobody leaves the ship. "
            "How many people are ever infected?",
            slow["R"][-1],
            mistakes={
                slow["R"][-1] / n.N: "That is a share. Give the number of people.",
                n.N - slow["S"][30]: "That is the count on day 30. Is I near zero by then?",
                slow["S"][-1]: "That is the number who escape.",
            },
            hints=["A slow epidemic takes a long time.", "Keep stepping until I is far below 1, then look at N − S."],
        ),
        "target": Decision(
            f"The ship has {n.places} sick-bay places. Hygiene can lower R₀, at a cost. "
            "Choose an R₀ at which the peak of I fills between 80% and 100% of them.",
            over_capacity,
            tries=[1, n.R0],
            hints=[
                "Put your loop in a function of R₀, and run it for 400 days.",
                "Try values from 1.1 upwards, in steps of 0.01.",
            ],
        ),
    }
