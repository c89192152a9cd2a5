"""The phase plane."""

from math import log, log10

import numpy as np
from scipy.optimize import brentq

from ... import theory
from ..behaviour import Function
from ..given import Given, steps
from ..number import Number
from ..question import Question


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        R0=steps(2.6, 3.8, 0.1),
        x0=steps(0.6, 0.75, 0.05),
        y0=steps(0.05, 0.12, 0.01),
        attack=steps(0.55, 0.75, 0.01),
        limit=steps(0.06, 0.12, 0.01),
    )
    hidden = n.secret("hidden", [1.6, 2.5, 5])
    x = np.linspace(theory.survivors(hidden), 1, 100)
    peak = theory.peak_fraction(n.R0)
    return {
        "peak": Number(
            f"A new disease has R₀ = {n.R0}, and nobody is immune. What share of the town is infectious at the peak?",
            peak,
            unit="fraction",
            mistakes={
                1 - 1 / n.R0: "That is everyone who is not susceptible. Some have recovered.",
                1 - (1 + log10(n.R0)) / n.R0: "Use the natural logarithm.",
            },
            hints=["The peak is where x = 1/R₀."],
        ),
        "read": Number(
            "The plot shows the path of a different epidemic. Estimate its R₀.",
            hidden,
            within=0.15 * hidden,
            mistakes={1 / hidden: "That is x at the top of the path. How is it related to R₀?"},
            hints=["Find the x at which the path is highest."],
        ).with_plot(x, {"I (share)": theory.phase_curve(x, hidden)}, xlabel="Susceptible, x", ylabel="Infectious, y"),
        "path": Function(
            "Write `path(x, R0, x0, y0)`, which gives y on the path that starts at (x0, y0).",
            theory.phase_curve,
            [(0.4, 3, 0.8, 0.1), (0.2, 5, 0.5, 0.02)],
            mistakes={
                lambda x, r0, x0, y0: (
                    1 - x + log(x) / r0
                ): "That is the path from (1, 0). Use the start that you are given.",
                lambda x, r0, x0, y0: (
                    y0 + x0 - x + log(x) / r0
                ): "At x = x0 it must give y0. Check what is inside the logarithm.",
            },
            hints=["The slope is −1 + 1/(R₀x). Choose the constant so that y = y0 at x = x0."],
        ),
        "later_peak": Number(
            f"In another town with the first disease (R₀ = {n.R0}), a survey finds x = {n.x0} and y = {n.y0}. "
            "Some were immune from the start. How high will y go?",
            theory.peak_fraction(n.R0, n.x0, n.y0),
            unit="fraction",
            mistakes={peak: "That is for a town that starts at (1, 0). This one is on another path."},
            hints=["Every path peaks at the same x. Use your function there."],
        ),
        "escape": Function(
            "Write `escape(R0)`, which finds x∞ for any R₀ from 1.1 to 8, to 0.1%. Use bisection: "
            "keep an interval whose ends give y opposite signs, and halve it again and again.",
            theory.survivors,
            [(1.1,), (2,), (8,)],
            tolerance=1e-3,
            mistakes={
                lambda r0: 1.0: "x = 1 solves the equation too, but it is the start. Search only below the peak.",
                lambda r0: 0.0: "An epidemic never runs out of susceptible people.",
                theory.final_size: "That is the share infected. Return the share who escape.",
            },
            hints=[
                "y is negative at x = 1e-12, and positive at x = 1/R₀.",
                "Work out y at the middle. If it is negative, the middle is the new low end; if not, the new high end.",
                "Sixty halvings are plenty.",
            ],
        ),
        "from_survey": Number(
            f"After an epidemic in yet another town, where nobody was immune before, {n.attack:.0%} of people "
            "have antibodies. What was R₀?",
            -log(1 - n.attack) / n.attack,
            mistakes={
                1 / (1 - n.attack): "That assumes that the epidemic stopped at x = 1/R₀. It only peaked there.",
                -log(n.attack) / (1 - n.attack): "x∞ is the share without antibodies.",
            },
            hints=["Solve the final size equation for R₀."],
        ),
        "target": Number(
            f"What is the largest R₀ whose peak stays within {n.limit:.0%} of the town?",
            brentq(lambda r0: theory.peak_fraction(r0) - n.limit, 1, 5),
            mistakes={1 / (1 - n.limit): "The peak is 1 − (1 + ln R₀)/R₀, and not 1 − 1/R₀."},
            hints=["The formula cannot be solved for R₀ by algebra. Use bisection again."],
        ),
    }
