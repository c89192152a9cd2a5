"""Vaccination and boosters."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "late": Choice(
        "You can start now with ν = 0.01, or build more clinics and start on day 30 with ν = 0.02. "
        "Which prevents more infections?",
        {
            "Starting now, slowly": "An infection prevented early also prevents all those that it would have led to.",
            "Starting later, twice as fast": (
                "The faster campaign catches up on day 60. By then, where is the epidemic? Try both in the widget."
            ),
            "They are about the same": "Try both in the widget, and compare the numbers infected.",
        },
        right="Starting now, slowly",
    ),
    "susceptible": Choice(
        "A town with an endemic disease starts a modest booster campaign, too slow to eliminate it. "
        "Once things have settled, what has happened to the number of susceptible people?",
        {
            "It has fallen": "That is the natural guess. But in any endemic steady state, what must Rt be?",
            "It has risen": "If it had, Rt would be above 1. Could the town then be steady?",
            "It is the same": (
                "The town stays at the threshold. Doses take the place of infections in holding it there."
            ),
        },
        right="It is the same",
    ),
    "rate": Number(
        "Another disease has R₀ = 5, and its immunity lasts 400 days. What rate ν eliminates it?",
        (5 - 1) / 400,
        unit="per day",
        mistakes={
            5 / 400: "The factor is R₀ − 1, since each case may be left with one infection.",
            0.8 / 400: "That multiplies ω by the threshold. Only the susceptible get doses, and they are few.",
            1600: "ω is a rate, so it is 1/400 and not 400.",
            100: "That is the wait in days, 1/ν. The question asks for the rate.",
        },
        hints=["First turn the 400 days into the rate ω."],
        explanation="1% of the susceptible each day, for as long as the disease could be brought back in.",
    ),
    "interval": Choice(
        "The disease is eliminated at 1/ν = 91.5 days, and immunity lasts 183 days. "
        "How often does each person get a dose, on average?",
        {
            "Every 91.5 days": "That is the wait once you are susceptible. Does the flow νS give doses to the immune?",
            "Every 183 days": "That is how long a dose protects you. Is the next one given on that very day?",
            "Every 274.5 days": "First the immunity wears off, and only then does the wait begin.",
        },
        right="Every 274.5 days",
    ),
}
