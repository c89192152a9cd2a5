"""The reproduction number from data."""

import numpy as np

from ..behaviour import Function
from ..given import Given, steps
from ..number import Number
from ..question import Choice, Question


def _pressure(cases: list[float], p: list[float]) -> float:
    return float(np.convolve(cases, p)[len(cases) - 1])


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(new=steps(130, 190, 10), recovered=steps(60, 90, 5), died=[10, 15, 20])
    factor = n.secret("factor", steps(1.2, 1.4, 0.05))
    first = n.secret("first", steps(40, 80, 5))
    turn = n.secret("turn", steps(22, 38, 1))
    n.cases = [round(first / 25 * factor**day * ripple) for day, ripple in enumerate([1, 1, 2, 1, 1, 3, 1, 2])]
    n.p = [0, 0.1, 0.3, 0.6]
    days, active = np.arange(61), 2000
    pressures = [_pressure(n.cases[: day + 1], n.p) for day in range(8)]
    return {
        "ratio": Number(
            f"An island has {active:,} active cases. In the next day there are {n.new} new cases, "
            f"{n.recovered} recoveries and {n.died} deaths. Estimate Rt from these.",
            n.new / (n.recovered + n.died),
            mistakes={
                n.new / n.recovered: "A death also ends a case.",
                (n.recovered + n.died) / n.new: "That is upside down.",
            },
            hints=["New cases for each case that ends."],
        ),
        "growth": Number(
            "What was the growth of the active cases that day, as a fraction?",
            (n.new - n.recovered - n.died) / active,
            unit="fraction",
            mistakes={n.new / active: "Some cases also ended. Use the net change."},
            hints=["ΔI/I."],
        ),
        "read": Number(
            "The plot shows the running total in another outbreak. On about which day did new cases peak?",
            turn,
            within=3,
            mistakes={60: "That is where the total is highest, as it always is at the end. New cases are its slope."},
            hints=["Where is the curve steepest?"],
        ).with_plot(days, {"Running total": 5000 / (1 + np.exp((turn - days) / 4))}),
        "daily": Function(
            "Write `daily(totals)`, which turns a list of running totals into a list of daily counts, one shorter.",
            np.diff,
            [([3, 7, 7, 20],), ([0, 5, 12],)],
            mistakes={
                lambda totals: -np.diff(totals): "Take yesterday from today.",
                lambda totals: np.diff(totals, prepend=0): "The first total has no day before it, so leave it out.",
            },
            hints=["Each count is a total minus the one before."],
        ),
        "pressure": Function(
            "`p[s]` is the chance of a serial interval of s days. This code should give Λ for the last day "
            "of `cases`, but it has a fault. Write a mended `pressure`.\n\n"
            "```\ndef pressure(cases, p):\n    total = 0\n    for s in range(1, len(p)):\n        total += "
            "cases[-s] * p[s]\n    return total\n```",
            _pressure,
            [([5, 10, 20, 40, 90], [0, 0.2, 0.8]), ([7, 3, 9, 4, 8], [0, 0.5, 0.3, 0.2])],
            mistakes={lambda cases, p: _pressure([*cases, 0], p): "That is the same fault. Which day is cases[-1]?"},
            hints=["An interval of 1 day should pick out yesterday's cases."],
        ),
        "renewal": Number(
            f"Daily cases are `given.cases` = {n.cases}, and the serial interval is `given.p` = {n.p}. "
            "Estimate Rt over the last three days, with the lesson's prior, to three figures.",
            (1 + sum(n.cases[-3:])) / (0.2 + sum(pressures[-3:])),
            within=0.006,
            mistakes={
                n.cases[-1] / pressures[-1]: "That is the last day alone. Add up over the window first.",
                sum(n.cases[-3:]) / sum(pressures[-3:]): "With so few cases the prior matters. Include it.",
            },
            hints=["Add up the cases over the window, and Λ over the same three days."],
        ),
        "spike": Choice(
            "A country doubles its testing overnight, and keeps it doubled. Transmission does not change. "
            "What does the renewal estimate do?",
            {
                "It doubles, and stays doubled": "After a while, the earlier cases in Λ are doubled too.",
                "It does not move": "For some days, doubled counts are compared with undoubled ones.",
                "It jumps, and then returns": (
                    "A steady share of missed cases cancels, but a change in that share does not."
                ),
            },
            right="It jumps, and then returns",
        ),
    }
