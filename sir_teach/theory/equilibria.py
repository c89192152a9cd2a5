"""Where any model settles, and whether it would stay there after a nudge."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.integrate import trapezoid
from scipy.linalg import null_space, orth

from ..engine import limits
from ..engine.errors import InputError, LimitError
from ..engine.flow import Flow
from ..engine.model import Array, Model
from ..engine.scenario import Scenario, Stage, require_scenario
from ..engine.solvers.adaptive import advance, integrate, starting_state, within_budget
from ..engine.solvers.compiled import functions

_SETTLED = 1e-9
_LONGEST_WAIT = 1e15
_LOOKS_PER_WAIT = 10_000


class Equilibrium(dict[str, float]):
    """The people in each compartment, with the eigenvalues that say what a small nudge would do."""

    def __init__(self, counts: dict[str, float], eigenvalues: Array) -> None:
        super().__init__(counts)
        self.eigenvalues = eigenvalues

    @property
    def stability(self) -> str:
        """It is "stable" if every nudge fades, "unstable" if some nudge grows, and otherwise "neutral"."""
        growth = self.eigenvalues.real.max(initial=-math.inf)
        return "unstable" if growth > 0 else "stable" if growth < 0 and self.eigenvalues.size else "neutral"

    @property
    def period(self) -> float:
        """The days between the longest-lived small waves, or infinity if there are none."""
        waves = self.eigenvalues[self.eigenvalues.imag > 0]
        return float(2 * math.pi / waves[waves.real.argmax()].imag) if waves.size else math.inf


def equilibrium(scenario: Scenario) -> Equilibrium:
    """Follow a scenario until it stops changing, however long after its last day that is.

    Each schedule keeps its last value. Running the model, rather than solving for zero slopes, picks the
    right one of many equilibria: SIR can rest with any number susceptible.
    """
    require_scenario(scenario, "equilibrium")
    model = scenario.model
    if model.uses_time:
        raise InputError(
            f"A rate of {model.name} changes with t, so it has no single equilibrium. "
            "Solve it for a long time and look at the last stretch, or replace the rate by its average."
        )
    start = starting_state(model, list(scenario.initial.values()))
    last_switch = max((max(getattr(value, "days", [0])) for value in scenario.params.values()), default=0)
    if last_switch > 0:
        stages = scenario.replace(days=math.ceil(last_switch)).stages()
        start = integrate(model, stages, start, np.array([last_switch]), within_budget(last_switch))[0]
    values = scenario.values_on(last_switch)
    counts = _settle(scenario, values, start[: len(model.compartments)])
    return Equilibrium(
        dict(zip(model.compartments, np.where(counts > 1e-14 * scenario.population, counts, 0).tolist(), strict=True)),
        _eigenvalues(model, values, counts),
    )


def _settle(scenario: Scenario, values: Sequence[float], counts: Array) -> Array:
    model = scenario.model
    # Between waves an infection can fall below the smallest float. A vanishing trickle keeps it alive.
    present = [name for name, count in zip(model.compartments, counts, strict=True) if count or scenario.initial[name]]
    fed = Model(model.name, [*model.flows, *(Flow(None, name, 1e-50 * scenario.population) for name in present)])
    wait, looks = 1e3, list[tuple[float, Array]]()

    def watch(t: float, y: Array) -> None:
        looks.append((t, y[: len(counts)].copy()))
        limits.require(len(looks), _LOOKS_PER_WAIT, "looks", "")

    while wait <= _LONGEST_WAIT:
        before = counts
        looks.clear()
        try:
            state = advance(fed, Stage(0, wait, tuple(values)), starting_state(fed, counts), np.array([wait]), watch)
        except LimitError:
            times, states = map(np.array, zip(*looks, strict=True))
            return _centre_of_waves(model, values, trapezoid(states, times, axis=0) / (times[-1] - times[0]))
        counts = state[0, : len(counts)]
        change, size = counts - before, max(scenario.population, counts.sum())
        if counts.min() < -_SETTLED * size:
            name = model.compartments[counts.argmin()]
            raise InputError(f"{model.name} does not settle: a flow keeps leaving {name} when it is empty.")
        if counts.max() > 1e9 * scenario.population:
            break
        # A trace that is still multiplying is an epidemic to come. So is one whose slow rate has had no time.
        stirring = (change > 0.1 * before) & (counts > 1e-25 * size)
        if np.abs(change).max() < _SETTLED * size and not stirring.any() and wait >= 1e9:
            return np.maximum(counts, 0)
        wait *= 4
    name = model.compartments[np.abs(counts - before).argmax()]
    raise InputError(f"{model.name} does not settle: {name} keeps changing for ever.")


def _centre_of_waves(model: Model, values: Sequence[float], counts: Array) -> Array:
    """For waves that fade too slowly to follow: Newton's method from their mean, if it finds a stable state."""
    directions = _directions(model, values, counts)
    for _ in range(50):
        slopes = _slopes(model, values, counts[:, np.newaxis])[:, 0]
        step = directions @ np.linalg.lstsq(_jacobian(model, values, counts) @ directions, -slopes)[0]
        counts = counts + step
        if np.abs(step).max() < 1e-3 * _SETTLED * counts.sum():
            if counts.min() >= 0 and _eigenvalues(model, values, counts).real.max() < 0:
                return counts
            break
    raise InputError(f"{model.name} does not settle: its waves go on without fading.")


def _eigenvalues(model: Model, values: Sequence[float], counts: Array) -> Array:
    jacobian, directions = _jacobian(model, values, counts), _directions(model, values, counts)
    found = np.linalg.eigvals(directions.T @ jacobian @ directions).astype(complex)
    noise = 1e-8 * np.abs(jacobian).max()
    found.real[np.abs(found.real) <= noise] = 0
    found.imag[np.abs(found.imag) <= noise] = 0
    return np.sort_complex(found)[::-1]


def _directions(model: Model, values: Sequence[float], counts: Array) -> Array:
    """The ways in which the flows can move the state. If births replace deaths, a change of N is not one."""
    anywhere = _slopes(model, values, (counts.sum() or 1) * np.random.default_rng(0).random((len(counts), 5)))
    moves = model.changes.T.astype(float)
    if np.abs(anywhere.sum(axis=0)).max() <= 1e-12 * np.abs(anywhere).max():
        moves = moves @ null_space(moves.sum(axis=0, keepdims=True))
    return np.asarray(orth(moves, rcond=1e-10))


def _jacobian(model: Model, values: Sequence[float], counts: Array) -> Array:
    """By an imaginary step, which gives derivatives with no loss of digits."""
    step = 1e-30 * (counts.sum() or 1)
    return np.asarray(_slopes(model, values, counts[:, np.newaxis] + 1j * step * np.eye(len(counts))).imag / step)


def _slopes(model: Model, values: Sequence[float], states: Array) -> Array:
    with np.errstate(all="ignore"):
        slopes = functions(model, values, arrays=True).slopes(0.0, states)[: len(states)]
    return np.asarray(np.nan_to_num(np.broadcast_arrays(states[0], *slopes)[1:]))
