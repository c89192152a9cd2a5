"""Start here."""

from ..question import Choice

QUESTIONS = {
    "order": Choice(
        "You change the 3 in the first Python cell to a 4, but you do not run the cell again. What value does Python "
        "hold for new_cases_each?",
        {
            "4": "That is what the page shows, but Python sees a cell only at the moment when you run it.",
            "3": "Python remembers what you ran, not what is on the page. After an edit, run the cell again.",
            "None: the edit erased it": "Editing a cell erases nothing. Python keeps all that it was told.",
        },
        right="3",
    ),
    "ending": Choice(
        "Set R₀ back to 3 and look at the far right of the plot. Why did the epidemic end?",
        {
            "Everyone had caught it": "Look at the dashed blue curve on the last day. Does it reach zero?",
            "The germ grew weaker as it spread": (
                "Real germs can change, but this one does not. Only the people change."
            ),
            "Too few were left to infect": (
                "Most of the people that a late case meets are immune, so the chain runs out while some of the "
                "town is still susceptible. Lesson 04 works out how many."
            ),
        },
        right="Too few were left to infect",
        hints=["Which of the three curves says how many people never caught it?"],
    ),
    "milder": Choice(
        "Now lower R₀ from 3 to 1.5. What happens to the peak?",
        {
            "It is half as high, on the same day": "Try it, and compare the two numbers beside the plot.",
            "It is far lower, and later": (
                "Halving R₀ cuts the peak to about a fifth and delays it by eleven weeks. "
                "Epidemics do not respond in proportion, which is why they need a model."
            ),
            "It is lower, and sooner": "Slower spread takes longer to use up the susceptible people. Try it.",
        },
        right="It is far lower, and later",
    ),
}
