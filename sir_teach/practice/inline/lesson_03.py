"""Gillespie's algorithm."""

from ..number import Number
from ..question import Choice

_INFECTION, _RECOVERY = 0.3 * 199 / 200, 0.1

QUESTIONS = {
    "certain": Choice(
        "One case arrives in a town of 200 susceptible people, and R₀ = 3. What is the chance of a large outbreak?",
        {
            "It is certain, because R₀ is above 1": (
                "3 is an average. Could this one person recover before infecting anyone?"
            ),
            "About 95%": "It is less. Some cases infect ten people, and a good many infect nobody at all.",
            "About 2 in 3": "One time in three it dies out by luck. This lesson shows where that number comes from.",
            "About 1 in 3": "It is more: each infection that does happen gives the outbreak another chance.",
        },
        right="About 2 in 3",
    ),
    "first": Number(
        "On day 0, S = 199 and I = 1, with N = 200, β = 0.3 and γ = 0.1. "
        "What is the chance that the first event is the recovery, which ends the outbreak?",
        _RECOVERY / (_INFECTION + _RECOVERY),
        unit="fraction",
        mistakes={
            _RECOVERY: "That is the rate of recovery, per day. Its chance is its share of the total rate.",
            1 / 3: "That compares recovery with infection alone. Divide by the total of both rates.",
            _INFECTION / (_INFECTION + _RECOVERY): "That is the chance that the first event is an infection.",
            0.5: "There are two events, but they are not equally likely. Compare their rates.",
        },
        hints=[
            "Work out both rates, βSI/N and γI.",
            "The chance of an event is its rate over the total rate.",
        ],
        explanation="One outbreak in four ends with its first case.",
    ),
    "wait": Number(
        "Later, S = 100 and I = 40. On average, how many days is the wait for the next event?",
        1 / (0.3 * 100 * 40 / 200 + 0.1 * 40),
        unit="days",
        mistakes={
            10: "That is the total rate, in events a day. With that many a day, how far apart are they?",
            1 / 6: "That is the wait for an infection. A recovery is an event too.",
            1 / 4: "That is the wait for a recovery. An infection is an event too.",
            1 / 6 + 1 / 4: "Add the rates, not the waits: two kinds of event make the wait shorter.",
        },
        hints=["Work out βSI/N and γI, and add them.", "The mean wait is 1 over the total rate."],
        explanation="Ten events a day come a tenth of a day apart. The algorithm's steps shorten when it is busy.",
    ),
    "three": Number(
        "With R₀ = 3, three cases arrive together in a large town. "
        "What is the chance that the outbreak dies out early?",
        (1 / 3) ** 3,
        unit="fraction",
        within=0.0035,
        mistakes={
            1 / 3: "That is the chance for one case. All three chains must die out.",
            1 / 9: "That divides by 3. For independent events to happen together, multiply their chances.",
            1.0: "Adding chances answers 'or'. Here the first chain must die out, and the second, and the third.",
            1 - (1 / 3) ** 3: "That is the chance that it takes off.",
            0.25**3: "That is the chance that none of the three infects anyone. A chain can also end later.",
        },
        hints=[
            "Each case starts its own chain, which dies out with chance 1/R₀.",
            "The chains are independent.",
        ],
        explanation="(1/3)³ is under 4%. Luck can stop one case, but seldom several.",
    ),
    "exits": Choice(
        "In a model with one-day steps, 10 people are infectious. Each has a 60% chance of recovering today "
        "and a 30% chance of dying. A program draws the recoveries from the 10, then the deaths from the same 10. "
        "What can go wrong?",
        {
            "Nothing, because 60% + 30% is under 100%": (
                "On average 9 leave. But could one draw give 8 recoveries, and the other 4 deaths?"
            ),
            "Too few people leave on average": "The averages, 6 and 3, are right. Think about a single unlucky day.",
            "One person can both recover and die": (
                "Then more people can leave I than were in it. Each person must get one fate from one draw."
            ),
        },
        right="One person can both recover and die",
    ),
}
