"""Fitting."""

from math import log, log10

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "loss": Number(
        "On three days the counts are 3, 8 and 26, and a model gives 5, 11 and 22. What is the loss?",
        2**2 + 3**2 + 4**2,
        within=0,
        mistakes={
            -1: "That adds the residuals as they are, so they cancel. Square each one first.",
            1: "Square each residual first, and add afterwards.",
            9: "That adds their sizes. Least squares adds their squares.",
        },
        hints=["The residuals are −2, −3 and 4."],
        explanation="4 + 9 + 16. The largest miss makes over half of the loss.",
    ),
    "check": Choice(
        "With an R₀ of about 3.8, how many of the 763 boys does the fitted model infect in all?",
        {
            "About 300, the height of the peak": "That is how many are ill at once. Lesson 04 gave the total.",
            "Over 700": "Run the next cell, and compare it with the facts.",
            "About 512, since it fits so well": "The fit never saw the 512. What is the final size for an R₀ near 4?",
        },
        right="Over 700",
    ),
    "early": Choice(
        "Which of these do the first four counts pin down well?",
        {
            "The growth rate, β − γ": "The counts roughly treble each day, and that is nearly all that they say.",
            "The ratio R₀ = β/γ": "Could a fast disease with a low R₀ grow just like a slow one with a high R₀?",
            "The height of the peak": "The peak is set by R₀. Do four rising counts fix that?",
        },
        right="The growth rate, β − γ",
    ),
    "eyam": Number(
        "Use the first and last columns of the table. What was R₀ in Eyam, to two decimal places?",
        261 * log(254 / 83) / (254 + 7 - 83),
        within=0.011,
        mistakes={
            261 * log10(254 / 83) / 178: "Use the natural logarithm, ln, and not the one to base 10.",
            261 * log(254 / 83) / 171: "The first 7 cases belong on the bottom too.",
            log(254 / 83) / 178: "Multiply by N.",
        },
        hints=["S starts at 254 and ends at 83, and I starts at 7."],
        explanation="A modest R₀, and yet two thirds of the village caught it.",
    ),
}
