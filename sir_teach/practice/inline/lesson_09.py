"""Distancing."""

from math import exp

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "quarantine": Number(
        "β = 0.4 and γ = 0.1, so R₀ = 4. Testing now finds and isolates cases at the rate k = 0.15 per day. "
        "What is the new R₀?",
        0.4 / (0.1 + 0.15),
        mistakes={
            0.4 / 0.15: "Cases still recover as well. They leave I at the sum of the two rates.",
            (0.4 - 0.15) / 0.1: "Quarantine shortens the time at large. It does not change the daily contacts, β.",
            4 * 0.85: "k is not the share of cases that are found. It is the share found each day.",
        },
        hints=["For how many days is a case now at large, on average?"],
        explanation="A case is at large for 4 days in place of 10.",
    ),
    "decay": Number(
        "10% of the town is infectious when the total lockdown begins, and γ = 0.1. "
        "What percentage is infectious after 30 days?",
        10 * exp(-3),
        unit="%",
        mistakes={
            0.0: "Ten days is the mean illness, not a limit. A share γ of those who are left recover each day.",
            exp(-3): "That is the factor e⁻³ alone, or a slip of the decimal point. It multiplies the first 10%.",
            0.04: "That is over ten times too small. Work out γT first, and then e to the minus that.",
            100 * exp(-3): "That is the percentage of the cases that remain. They began as 10% of the town.",
            10 * 0.9**30: "That takes one-day steps. Use the exact formula, with e.",
        },
        hints=["γT = 0.1 × 30.", "Multiply 10% by e⁻³."],
        explanation="About half a percent.",
    ),
    "best": Choice(
        "Keep the window from day 20 to day 50. Which β inside it gives the lowest peak over the whole epidemic?",
        {
            "0: as strict as possible": "That keeps the most people susceptible for the second wave.",
            "0.1: so that cases fall": "Cases do fall, but that still leaves a large second wave. Try it below.",
            "About 0.2: half the usual": "Cases rise only gently in the window, while immunity builds up.",
            "0.3: just a light touch": "Then the first wave is hardly slowed. Try it below.",
        },
        right="About 0.2: half the usual",
    ),
    "goal": Choice(
        "Now suppose that the hospitals are ample, and no vaccine is coming. You have one total lockdown of 30 days, "
        "and want the fewest people ever infected. When do you use it?",
        {
            "At the very first cases": "That only postpones the epidemic. The town is as susceptible afterwards.",
            "Close to the peak": (
                "The town has just reached the threshold. Removing the cases there prevents over half of the overshoot."
            ),
            "When cases are nearly gone": "Those infections do stay prevented, but few are left to prevent.",
        },
        right="Close to the peak",
        hints=["Infections prevented while x is above 1/R₀ come back later. When does x reach 1/R₀?"],
    ),
}
