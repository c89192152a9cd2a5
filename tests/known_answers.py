"""Scenarios and solutions that the solvers are checked against."""

import numpy as np
from scipy.integrate import solve_ivp

from sir_teach import Flow, Model, Scenario


def sir_in_logs(scenario):
    """S and I by DOP853 on their logarithms, which keeps any count accurate however small."""
    population, days = scenario.population, np.arange(scenario.days + 1)
    y, rows = np.log([scenario.initial["S"], scenario.initial["I"]]), []
    for start, end, (beta, gamma) in scenario.stages():

        def slopes(t, y, beta=beta, gamma=gamma):
            return [-beta * np.exp(y[1]) / population, beta * np.exp(y[0]) / population - gamma]

        path = solve_ivp(slopes, (0, end - start), y, "DOP853", rtol=1e-13, atol=1e-13, dense_output=True, max_step=2)
        rows += [path.sol(day - start) for day in days if start <= day < end]
        y = path.y[:, -1]
    return np.exp([*rows, y]).T


def one_flow(source, target, rate, days, start=100, **params):
    return Scenario(Model("one flow", [Flow(source, target, rate, name="it")]), params, {"X": start}, days)


def model_of(text, infected="I", **options):
    """A model from flows such as "S > I: beta*S*I/N; I > : mu*I"."""
    flows = []
    for arrow in filter(str.strip, text.split(";")):
        ends, rate = arrow.split(":")
        flows.append(Flow(*(end.strip() or None for end in ends.split(">")), rate.strip()))
    return Model("model", flows, infected.split(), **options)


def deaths(compartments, rate="mu"):
    return "".join(f"; {name} > : {rate}*{name}" for name in compartments.split())
