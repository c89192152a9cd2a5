"""Waning immunity."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "future": Choice(
        "According to the ODE, what will the number infectious do over the next three years?",
        {
            "Rise and fall in waves that shrink": "And it never reaches zero. Run the next cell to see it.",
            "Repeat the same wave every six months": (
                "The first wave began with everyone susceptible. Will the disease wait for that to happen again?"
            ),
            "Fall to zero after one wave, as before": (
                "It falls very low. But the susceptible are being refilled, so what happens to Rt?"
            ),
        },
        right="Rise and fall in waves that shrink",
    ),
    "steady": Number(
        "Another disease has β = 0.4 and γ = 0.1, and its immunity lasts 100 days. "
        "What share of the town is infectious in the steady state?",
        (1 - 0.1 / 0.4) / (1 + 0.1 / 0.01),
        unit="fraction",
        within=0.002,
        mistakes={
            0.75: "That is everyone who is not susceptible. Most of them are immune. Did you use ω = 1/100?",
            0.25: "That is x*, the share susceptible.",
            0.075: "The infectious spend 10 days of every 110 in I, not 10 of every 100.",
        },
        hints=["First turn the 100 days into the rate ω.", "Then use either form of the formula for y*."],
        explanation="About one person in fifteen is infectious, on every day, for ever.",
    ),
    "trough": Choice(
        "In a real town of 200, what most likely happens in that trough?",
        {
            "The second wave comes, but later": "A later wave needs at least one case to start from.",
            "Just what the ODE says, on average": (
                "Two cases may both recover before infecting anyone. What happens then?"
            ),
            "The last case recovers, and it ends": (
                "With no cases there are no infections, however many are susceptible."
            ),
        },
        right="The last case recovers, and it ends",
    ),
}
