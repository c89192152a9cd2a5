"""The ODE and RK4."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "slope": Number(
        "In a town of 1,000 with β = 0.2 and γ = 0.1, there comes a day when S = 400 and I = 150. "
        "What is dI/dt on that day?",
        0.2 * 400 * 150 / 1000 - 0.1 * 150,
        unit="people per day",
        mistakes={
            0.2 * 400 * 150 / 1000: "That is the flow into I. The slope is the flow in minus the flow out.",
            0.2 * 150 - 0.1 * 150: "You have left out S/N. Only that share of contacts is with the susceptible.",
            0.2 * 400 * 150 - 0.1 * 150: "Divide βSI by N: the share susceptible is S/N.",
            150 + 0.2 * 400 * 150 / 1000 - 0.1 * 150: "That is I a day later. dI/dt is only the rate of change.",
        },
        hints=["Use the second of the three equations.", "Work out βSI/N, then take away γI. Keep the sign."],
        explanation="12 infections and 15 recoveries a day: the epidemic is past its peak.",
    ),
    "order": Number(
        "A fourth-order method has an error of 0.8 people with h = 4. About what error do you expect with h = 2?",
        0.8 / 2**4,
        unit="people",
        mistakes={
            0.8 / 2: "Halving the step halves the error of a first-order method, such as Euler's.",
            0.8 / 4: "That would be second order, with an error in proportion to h².",
            0.8 / 8: "Fourth order means h⁴. That is (1/2)⁴, not 1/(2 × 4).",
            0.8 * 16: "A shorter step makes the error smaller, not larger.",
        },
        hints=["Fourth order means that the error is in proportion to h⁴.", "What does halving h do to h⁴?"],
        explanation="Halving h divides the error by 2⁴ = 16.",
    ),
    "clip": Choice(
        "A friend mends this by adding the line S = max(S, 0) after each step. Is the result now right?",
        {
            "Yes: nobody is negative any more": (
                "It looks better. But the people who were taken from S in error are still in I. "
                "What has happened to S + I + R?"
            ),
            "No: it hides the error, and invents people": (
                "The step was too long, and it still is. The negative number was a useful alarm."
            ),
            "No: I needs the same line, and then it is right": (
                "That would silence every alarm, but would it make any step more accurate?"
            ),
        },
        right="No: it hides the error, and invents people",
    ),
    "threshold": Choice(
        "A disease with R₀ = 4 reaches a town of 1,000 in which 200 are susceptible and the rest are immune. "
        "Does the number infectious grow?",
        {
            "Yes, because R₀ is above 1": "R₀ counts infections when everyone is susceptible. Here most are not.",
            "Yes, because R₀S = 800 is above 1": (
                "By that test, one susceptible person in a million would be enough. S must be a share of N."
            ),
            "No, because R₀S/N is below 1": "Each case infects 4 × 0.2 = 0.8 others, too few to replace itself.",
        },
        right="No, because R₀S/N is below 1",
        hints=["A case makes 4 contacts that could infect. What share of them are with a susceptible person?"],
    ),
}
