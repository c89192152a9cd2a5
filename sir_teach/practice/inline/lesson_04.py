"""The phase plane."""

from math import log, log10

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "height": Number(
        "A new disease has R₀ = 4. What share of the town is infectious at the moment when half is still susceptible?",
        1 - 0.5 + log(0.5) / 4,
        unit="fraction",
        mistakes={
            0.5: "That is everyone who is no longer susceptible. Some of them have already recovered.",
            1 - 0.5 - log(0.5) / 4: "The logarithm of a number below 1 is negative.",
            1 - 0.5 + log10(0.5) / 4: "Use the natural logarithm, ln, and not the one to base 10.",
            -log(0.5) / 4: "That is z, the share who have recovered.",
        },
        hints=["Put x = 0.5 into the last formula.", "ln 0.5 is about −0.693. In Python it is np.log(0.5)."],
        explanation="You found it without knowing β, γ, the size of the town or the day.",
    ),
    "peak": Number(
        "For a milder disease, R₀ = 2. What share of the town is infectious at the peak?",
        1 - (1 + log(2)) / 2,
        unit="fraction",
        mistakes={
            0.5: "That is x at the peak, the share susceptible. The question asks for y.",
            (1 + log(2)) / 2: "That is everyone who is not infectious. Take it away from 1.",
            1 - (1 + log10(2)) / 2: "Use the natural logarithm, ln, and not the one to base 10.",
            1 - (1 + log(4)) / 4: "That is the peak for R₀ = 4.",
        },
        hints=["Use the formula just above, with ln 2 = 0.693."],
        explanation="About 15%, whether the illness lasts two days or two years.",
    ),
    "why": Choice(
        "Suppose that R₀ is enormous, say 10. Where does the path come down to y = 0?",
        {
            "Just above x = 0": "Very few escape, but some always do. The next lines show why.",
            "At exactly x = 0": "Look at the term ln(x)/R₀. What does it do to y as x gets close to 0?",
            "At x = 1/R₀, or 0.1": "That is where the path is highest. It has still to come down.",
        },
        right="Just above x = 0",
    ),
}
