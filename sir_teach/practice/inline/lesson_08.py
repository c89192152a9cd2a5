"""SEIR."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "latent": Number(
        "With a certain disease, symptoms begin 6 days after infection on average, and people become infectious "
        "2 days before their symptoms. What is σ?",
        1 / (6 - 2),
        unit="per day",
        mistakes={
            1 / 6: "That uses the incubation period. People leave E when they become infectious.",
            4: "That is the latent period in days. σ is a rate.",
            1 / 2: "The 2 days are spent in I, before the symptoms. How long is spent in E?",
            1 / 8: "They become infectious before the symptoms, not after.",
        },
        hints=["How many days after infection does a person become infectious?", "A rate is 1 over a mean time."],
        explanation="The latent period is 4 days.",
    ),
    "size": Choice(
        "Without the latent period, 98% of the town is infected in the end. How many with it?",
        {
            "About half as many": "The epidemic is slower. But does each case infect any fewer people?",
            "Slightly fewer": "The epidemic is slower. But has anything changed in R₀?",
            "Exactly as many": "Each case infects just as many people, only later.",
        },
        right="Exactly as many",
    ),
    "growth": Number(
        "With β = 1.8 and γ = σ = 0.2, what is the growth rate r?",
        0.2 * (1.8 / 0.2) ** 0.5 - 0.2,
        unit="per day",
        mistakes={
            1.6: "That is β − γ, the growth rate with no latent period.",
            3: "That is the ratio u. One step remains.",
            0.6: "That is σu, the flow into I for each case. Take away the recoveries.",
        },
        hints=["With σ = γ, the middle term of the quadratic is zero.", "Solve σu² = β, then use r = σu − γ."],
        explanation="u = 3, and the growth is a quarter of SIR's.",
    ),
    "r0": Number(
        "Cases of a new disease grow at r = 0.2 per day. Its latent period is 10 days, and it is infectious "
        "for 5 days. What is R₀?",
        (1 + 0.2 * 5) * (1 + 0.2 * 10),
        mistakes={
            2: "That is the SIR formula, which leaves out the latent period.",
            4: "The two periods give two factors, which multiply. Adding the periods is not enough.",
            1.04 * 1.02: "γ and σ are rates, so they are 1/5 and 1/10.",
        },
        hints=["Dividing by γ is the same as multiplying by the infectious period."],
        explanation="Three times what the SIR formula would have told you.",
    ),
}
