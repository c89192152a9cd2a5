"""The reproduction number from data."""

from ..number import Number
from ..question import Choice

QUESTIONS = {
    "total": Choice(
        "Well after the peak, the epidemic is shrinking. What is the daily growth of the cumulative count then?",
        {
            "Negative, like that of I": "For that, the number of people who have ever been cases would have to fall.",
            "Small, but still positive": "A running total cannot fall, however well things are going.",
            "Exactly zero": "It is zero only on a day with no new cases at all.",
        },
        right="Small, but still positive",
    ),
    "ratio": Number(
        "Yesterday the running totals were 1,000 confirmed, 400 recovered and 20 dead. "
        "Today they are 1,090, 450 and 30. What is Rt by this method?",
        (1090 - 1000) / (450 - 400 + 30 - 20),
        mistakes={
            90 / 50: "A death also ends a case. Count it among the removals.",
            1090 / 480: "Those are the running totals. Use the changes since yesterday.",
            60 / 90: "That is upside down. New infections go on top.",
            1.09: "That is the growth of the running total. Compare new infections with new removals.",
        },
        hints=["First find how much each total rose in the day."],
        explanation="90 cases began and 60 ended.",
    ),
    "believe": Choice(
        "What should you make of the 227?",
        {
            "Each case really infected about 227 people": "Measles manages 12 to 18. Look at which number is odd.",
            "It is one day's bad luck in the counts": (
                "The days around it are also in the tens or hundreds. Why might so few have been leaving?"
            ),
            "The removals were recorded long after the fact": "Only 4 were let out, while thousands were waiting.",
        },
        right="The removals were recorded long after the fact",
    ),
    "pressure": Number(
        "The serial interval is 1 day with chance 0.25, and 2 days with chance 0.75. "
        "There were 40 new cases two days ago, 80 yesterday and 100 today. What is Rt?",
        100 / (80 * 0.25 + 40 * 0.75),
        mistakes={
            100 / (40 * 0.25 + 80 * 0.75): "The chance of a 1-day interval goes with yesterday's cases.",
            100 / 80: "That compares today with yesterday alone. Most of today's cases come from two days ago.",
            50: "That is Λ, the cases expected if Rt were 1. Compare today's cases with it.",
            100 / 120: "Weight each earlier day by its chance before you add them.",
        },
        hints=[
            "Λ is yesterday's cases times 0.25, plus the day before's times 0.75.",
            "Then divide today's cases by Λ.",
        ],
        explanation="Earlier cases would explain 50, and there are 100.",
    ),
    "why": Choice(
        "Why did Rt fall below 1 in Korea?",
        {
            "The country reached herd immunity": (
                "In SIR that is the only way. But about 10,000 had been cases, among 51 million. What was S/N?"
            ),
            "Each case was making fewer infecting contacts": "Almost everyone was still susceptible.",
            "More patients were being released": "The renewal estimate does not use the releases at all.",
        },
        right="Each case was making fewer infecting contacts",
    ),
}
