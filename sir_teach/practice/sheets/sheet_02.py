"""The ODE and RK4."""

from functools import partial
from math import exp
from typing import Any

import numpy as np

from ...engine.catalog import SIR
from ...engine.scenario import Scenario
from ...engine.solvers.fixed_step import rk4_step
from ...engine.solvers.solve import solve
from ..behaviour import Decision, Function
from ..given import Given, steps
from ..number import Number
from ..question import Question


def _logistic(y: Any) -> Any:
    """f(y) = y * (1 - y / 5)"""
    return y * (1 - y / 5)


def _four_slopes(f: Any, y: Any, h: float, reach: float = 0.5, weights: tuple[int, ...] = (1, 2, 2, 1)) -> Any:
    k1 = f(y)
    k2 = f(y + reach * h * k1)
    k3 = f(y + reach * h * k2)
    return y + h * np.average([k1, k2, k3, f(y + h * k3)], axis=0, weights=weights)


def build(n: Given) -> dict[str, Question]:
    """The questions."""
    n.pick(
        beta=steps(0.5, 0.9, 0.05),
        gamma=[0.1, 0.125, 0.2],
        N=steps(4000, 9000, 500),
        S=steps(2500, 3500, 100),
        I=steps(200, 450, 10),
        h=steps(12, 19, 1),
    )
    order = n.secret("order", [2, 3])
    inflow, outflow = n.beta * n.S * n.I / n.N, n.gamma * n.I
    campus = Scenario(SIR, {"beta": n.beta, "gamma": n.gamma}, {"S": n.N - 10, "I": 10}, 60)
    h = np.array([0.1, 0.2, 0.4, 0.8, 1.6])
    cases = [(_logistic, 1.0, 0.8), (_logistic, np.array([0.5, 7.0]), 0.4)]
    truth = solve(campus)["I"][10]

    def too_long(steps_a_day: float) -> str:
        if steps_a_day % 1 or not 1 <= steps_a_day <= 1000:
            return "Give a whole number of steps a day, from 1 to 1,000."
        error = abs(solve(campus.replace(days=10), "euler", 1 / steps_a_day)["I"][-1] / truth - 1)
        return (
            "The error is still over 2%."
            if error > 0.02
            else "That is accurate, but half as many steps would do."
            if error < 0.009
            else ""
        )

    return {
        "slope": Number(
            f"Flu on a campus of N = {n.N:,} has β = {n.beta} and γ = {n.gamma}. "
            f"On one day S = {n.S:,} and I = {n.I}. What is dS/dt?",
            -inflow,
            mistakes={inflow: "S is falling, so its slope is negative.", -inflow * n.N: "Divide βSI by N."},
            hints=["Only one arrow touches S."],
        ),
        "turning": Number(
            "At what value of S does the number infectious stop growing?",
            n.N * n.gamma / n.beta,
            mistakes={
                n.gamma / n.beta: "That is S/N, a share. The question asks for people.",
                n.N * (1 - n.gamma / n.beta): "That is the number who are no longer susceptible.",
            },
            hints=["Set dI/dt to zero, and cancel I."],
        ),
        "order": Number(
            "The plot shows the error of an unknown method against its step. What is the order of the method?",
            order,
            within=0.3,
            mistakes={
                2**order: "That is the factor by which halving the step divides the error. The order is the power of 2."
            },
            hints=[
                "Compare the errors at h = 0.8 and h = 1.6.",
                "Doubling h multiplies the error by 2 to the power of the order.",
            ],
        ).with_plot(h, dots={"Error": 100 * (h / 1.6) ** order}, xlabel="Step h", ylabel="Error"),
        "rk4": Function(
            "Write `rk4(f, y, h)`: one Runge–Kutta step for any equation dy/dt = f(y). y may be a number or an array.",
            lambda f, y, h: rk4_step(lambda t, state: f(state), 0, y, h),
            cases,
            mistakes={
                partial(_four_slopes, weights=(1, 1, 1, 1)): "The two middle slopes count double.",
                partial(_four_slopes, reach=1): "k₂ and k₃ are measured only halfway along the step.",
                lambda f, y, h: y + h * f(y): "That is Euler's method, with one slope.",
            },
            hints=["k1 is f(y), and k2 is f(y + h / 2 * k1)."],
        ),
        "midpoint": Function(
            "The midpoint method takes the whole step along the slope k₂. "
            "This version is no better than Euler's. Write a mended `midpoint`.\n\n"
            "```\ndef midpoint(f, y, h):\n    k1 = f(y)\n    k2 = f(y + h * k1)\n    return y + h * k2\n```",
            lambda f, y, h: y + h * f(y + h / 2 * f(y)),
            cases,
            mistakes={
                lambda f, y, h: y + h * f(y + h * f(y)): "That is the same fault. Where is k₂ measured?",
                lambda f, y, h: (
                    y + h / 2 * f(y + h / 2 * f(y))
                ): "The trial is half a step, but the real step is a whole one.",
            },
            hints=["The name of the method says where its slope is measured."],
        ),
        "negative": Number(
            f"Everyone has been infected, and the last {n.I} cases recover by dI/dt = −γI. "
            f"What does one Euler step of h = {n.h} days give for I?",
            n.I - n.h * outflow,
            mistakes={
                0: "Euler's method does not stop at zero. Report what it really gives.",
                n.I * exp(-n.gamma * n.h): "That is the true answer. What does one straight step give?",
            },
            hints=["Follow the first slope for all h days."],
        ),
        "steps": Decision(
            "The campus starts with 10 cases, and everyone else susceptible. Choose a whole number of Euler "
            "steps a day that gives I on day 10 to within 2%, without using twice as many as you need.",
            too_long,
            tries=[1, 1000],
            hints=[
                "solve(scenario) gives the truth, and method='euler' with dt=1/steps gives Euler.",
                "The error is nearly in proportion to the step.",
            ],
        ),
    }
