"""Herd immunity."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "threshold": Number(
        "What is the herd immunity threshold for a disease with R₀ = 4?",
        1 - 1 / 4,
        unit="fraction",
        mistakes={
            1 / 4: "That is the share who may stay susceptible. The threshold is the share who must be immune.",
            1.0: "Not everyone needs to be immune. A case may still infect one person without cases growing.",
        },
        hints=["Of a case's 4 infecting contacts, how many must be wasted to leave only one?"],
        explanation="Three contacts in four must be wasted.",
    ),
    "person": Choice(
        "You are not immune, and you live in the city where 75% are. You spend an evening with an infectious "
        "visitor. How does your risk that evening compare with the same evening in a city where nobody is immune?",
        {
            "It is zero, thanks to herd immunity": "Your neighbours' immunity does nothing inside your body.",
            "It is the same": "Herd immunity makes it rare to meet a case. It does nothing once you have met one.",
            "It is a quarter as large": (
                "A quarter of the visitor's contacts are susceptible. But you are one of that quarter."
            ),
        },
        right="It is the same",
    ),
    "overshoot": Choice(
        "R₀ = 3, nobody is immune at the start, and nobody does anything. "
        "What share of the town is infected in the end?",
        {
            "67%": "At that point Rt has fallen to 1. How many people are infectious just then?",
            "80%": "It does go past 67%, and by more than that. Think back to the city in lesson 01.",
            "94%": "It runs 27 points past the threshold.",
            "100%": "Lesson 04 showed that some always escape.",
        },
        right="94%",
    ),
    "coverage": Number(
        "R₀ = 3, and the vaccine has an efficacy of 80%. What share of the town must be vaccinated?",
        (1 - 1 / 3) / 0.8,
        unit="fraction",
        mistakes={
            2 / 3: "That many must be immune, but one vaccination in five fails.",
            2 / 3 * 0.8: "A weaker vaccine needs more coverage, not less. Divide by the efficacy.",
            2 / 3 * 1.2: "Adding 20% more is not quite enough, since some of the extra doses fail too.",
            1 / 3 / 0.8: "The threshold is 1 − 1/R₀, not 1/R₀.",
        },
        hints=["First find the share who must be immune.", "Then divide it by the efficacy, as a fraction."],
        explanation="Five people in six must be vaccinated, for four in six to be immune.",
    ),
}
