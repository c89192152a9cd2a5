"""Herd immunity: a mumps-like disease in a school district."""

from ... import theory
from ...engine.solvers.solve import solve
from ..behaviour import Decision, Function
from ..given import Given, steps
from ..number import Number
from ..question import Choice, Question
from . import sir


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        R0=steps(4.5, 7, 0.5),
        immune=steps(0.4, 0.55, 0.05),
        efficacy=steps(0.88, 0.93, 0.01),
        coverage=steps(0.55, 0.7, 0.05),
    )
    mild = n.secret("mild", steps(1.6, 2.4, 0.2))
    threshold, protected = 1 - 1 / n.R0, n.coverage * n.efficacy
    run = solve(sir(mild, 5, 1, 1e-4, 120))

    def masks_fault(cut: float) -> str:
        rt = n.R0 * (1 - cut) * (1 - protected)
        if rt > 1.003:
            added = abs(cut + protected - threshold) < 0.01
            return "The two measures multiply; they do not add." if added else "With those masks, cases still grow."
        return "That stops it, but with more effort than is needed. Give a fraction." if rt < 0.95 else ""

    return {
        "rt": Number(
            f"A disease has R₀ = {n.R0}, and {n.immune:.0%} of a district is immune. What is Rt?",
            n.R0 * (1 - n.immune),
            mistakes={
                n.R0: "That is with nobody immune.",
                n.R0 - n.immune: "Immunity multiplies R₀ by the share who are left.",
            },
            hints=["What share of contacts are with susceptible people?"],
        ),
        "coverage": Number(
            "The same disease threatens a second district, where nobody is immune. "
            f"The vaccine's efficacy is {n.efficacy:.0%}. "
            "What share must be vaccinated to prevent an epidemic?",
            threshold / n.efficacy,
            unit="fraction",
            mistakes={
                threshold: "That many must be immune, and some doses fail.",
                threshold * n.efficacy: "A weaker vaccine needs more coverage, not less.",
            },
            hints=["Find the threshold first."],
        ),
        "read": Number(
            "The plot shows an unchecked epidemic of a milder disease. "
            "Use it to estimate that disease's herd immunity threshold.",
            1 - 1 / mild,
            unit="fraction",
            within=0.07,
            mistakes={
                1 - run["S"][-1]: "That is where the epidemic stops. The threshold is where it starts to shrink."
            },
            hints=["On which day is Rt equal to 1?", "Read the upper curve on the day of the peak."],
        ).with_plot(run.t, {"Not susceptible": 1 - run["S"], "I (infectious)": run["I"]}, ylabel="Share of people"),
        "reproduction": Function(
            "Write `reproduction(R0, coverage, efficacy, masks)`, which gives Rt before an outbreak. "
            "`masks` is the fraction of transmission that masks stop.",
            lambda r0, c, e, m: r0 * (1 - c * e) * (1 - m),
            [(4, 0.5, 0.8, 0.25), (9, 0.7, 0.9, 0.1)],
            mistakes={
                lambda r0, c, e, m: (
                    r0 * (1 - c * e - m)
                ): "The measures act one after the other, so their effects multiply.",
                lambda r0, c, e, m: r0 * (1 - c) * (1 - m): "Not every vaccination works.",
            },
            hints=["A contact must get past the mask, and then find someone susceptible."],
        ),
        "masks": Decision(
            f"Only {n.coverage:.0%} of the second district is vaccinated (R₀ = {n.R0}, efficacy {n.efficacy:.0%}). "
            "Choose the fraction of transmission that masks must stop, to bring Rt to between 0.95 and 1.",
            masks_fault,
            tries=[threshold - protected, 0.95],
            hints=["Find Rt without masks. By what must it be multiplied?"],
        ),
        "visitor": Choice(
            "A district is well above the threshold. What does that promise an unvaccinated child there?",
            {
                "She cannot catch the disease": "Herd immunity belongs to the district. Her own body is unchanged.",
                "She is unlikely to meet a case": "Chains of infection die out before they reach most people.",
                "Her illness would be milder": "Other people's immunity does not act inside her.",
            },
            right="She is unlikely to meet a case",
        ),
        "infected": Number(
            f"Go back to the first district, where {n.immune:.0%} are immune, and let a few cases in. "
            "What share of the whole district does the epidemic infect?",
            theory.final_size(n.R0, n.immune),
            unit="fraction",
            mistakes={
                theory.final_size(n.R0, n.immune)
                / (1 - n.immune): "That is the share of the susceptible. Give the share of the whole district.",
                threshold - n.immune: "That only brings it to the threshold. An epidemic overshoots.",
                theory.final_size(n.R0): "That ignores those who were immune.",
            },
            hints=["Simulate it, with the immune in R on day 0.", "Take the fall in S, and not the last R."],
        ),
    }
