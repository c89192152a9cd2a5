"""Your own model."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "r0": Number(
        "With β = 0.3, γ = 0.1 and k = 0.1, what is R₀ for this model?",
        0.3 / (0.1 + 0.1),
        mistakes={
            3: "Two arrows leave I. A case stops infecting when it takes either of them.",
            2: "Isolation does not lower β. It shortens the time in I.",
            1: "The time spent in Q does not matter, since nobody is infected from there. Count only the exits from I.",
        },
        hints=["R₀ is β times the mean time in I.", "The mean time is 1 over the total rate of leaving."],
        explanation="A case is at large for 5 days.",
    ),
    "flow": Choice(
        "Which flow gives the births?",
        {
            'Flow(None, "S", "mu * S")': "That says that only the susceptible have children.",
            'Flow(None, "S", "mu * N")': "Everyone can be a parent, and every baby starts out susceptible.",
            'Flow("R", "S", "mu * N")': "That takes each baby out of R. A birth comes from outside the boxes.",
            'Flow(None, "S", "mu")': "A rate is people per day for the whole town, and μ is per person.",
        },
        right='Flow(None, "S", "mu * N")',
    ),
    "echo": Choice(
        "Transmission now swings by 5% each way over the year. What will the cases do?",
        {
            "Swing by about 5% around their steady level": "Think of small pushes on a swing, given again and again.",
            "Settle down as before, only more slowly": "The seasons never stop pushing, so it can never come to rest.",
            "Come in large epidemics that never fade": "Look at how far apart they come, too.",
        },
        right="Come in large epidemics that never fade",
    ),
    "towns": Choice(
        "Both infection rates divide by N, with β = 0.3 and γ = 0.1. What is R₀ for this model?",
        {
            "3": "That is what we meant. But how many people are in N, and how many of them can a case infect?",
            "1.5": "N is 2,000, and a case can infect only 1,000 of them. Half of its contacts are wasted.",
            "6": "A case still lives in one town. A second town gives it nobody more to infect.",
        },
        right="1.5",
    ),
    "dose": Choice(
        "You have 1,500 doses of a perfect vaccine, enough for 15% of the town. If they all go to children, "
        "how far does the 2.5 fall?",
        {
            "By more than half": "Each dose removes someone who is both more likely to catch it and to pass it on.",
            "By 15%": "That would be true if everyone were alike. Who drives this epidemic?",
            "Hardly at all, as most people are adults": (
                "Most people are. But could adults keep it going as fast alone?"
            ),
        },
        right="By more than half",
    ),
}
