"""Fit a model to observations. The search runs on logarithms, so every fitted number stays positive."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.special import fdtri, ndtri

from ..engine.errors import InputError, LimitError, listing, unknown, warn
from ..engine.model import Array
from ..engine.progress import progress
from ..engine.scenario import Scenario
from ..engine.units import DAYS_IN
from .losses import LOSSES, best_dispersion, residuals
from .problem import Problem
from .series import DataWarning

LEVEL = 0.95
STEPS_PER_DESCENT = 200
_SCOUTS_PER_NUMBER, _DESCENTS = 40, 4
# A number that fits as well when this many times larger or smaller is not fixed by the data.
_UNFIXED_FACTOR = 30


@dataclass(frozen=True, repr=False)
class Fit:
    """The best values, and how well the data fix them."""

    scenario: Scenario
    params: dict[str, Any]
    """Every parameter, and any initial count that was free."""
    intervals: dict[str, tuple[float, float]]
    """95% profile-likelihood intervals. An end at 0 or infinity is one that the data do not fix."""
    loss: float
    """The sum of squared differences, or of squared deviance residuals."""
    dispersion: float | None
    """The negative binomial's k, for a variance of mean + mean² / k."""
    converged: bool
    notes: tuple[str, ...]

    @property
    def unfixed(self) -> list[str]:
        """The free numbers that the data cannot fix."""
        return _unfixed(self.intervals)

    def __repr__(self) -> str:
        lines = [
            f"{name} = {self.params[name]:.3g} (95% interval {low:.3g} to {high:.3g})"
            for name, (low, high) in self.intervals.items()
        ]
        return "\n".join([*lines, *self.notes])


def fit(scenario: Scenario, observations: Mapping[str, Any], free: Iterable[str], loss: str = "least_squares") -> Fit:
    """Find the `free` parameters or initial counts that best match the observations.

    Each observation is a Series by day number, named for a compartment or a flow. A flow's count for a day
    covers the 24 hours up to it. In a Series by date, the first date is day 1.
    """
    search = Search(Problem(scenario, observations, free), loss)
    problem = search.problem
    with progress("Fitting") as report:
        best, converged = search.best()
        intervals = {}
        for k, name in enumerate(problem.free):
            report((k + 1) / (len(problem.free) + 1))
            intervals[name] = search.interval(best, k)
    fitted = problem.at(np.exp(best))
    notes = [] if converged else ["The search did not converge, so these may not be the best values."]
    if loose := _unfixed(intervals):
        notes.append(f"The data cannot fix {listing(loose)}: very different values fit about as well.")
    spare = len(problem.observed) - len(best)
    if loss == "poisson" and search.loss_at(best) > 3 * spare + 10:
        notes.append(
            'The data scatter far more than Poisson counts, so the intervals are too narrow. Try "negative_binomial".'
        )
    for note in notes:
        warn(note, DataWarning)
    params = {**fitted.params, **{name: fitted.initial[name] for name in problem.free if name in fitted.initial}}
    dispersion = search.dispersion if loss == "negative_binomial" else None
    return Fit(fitted, params, intervals, search.loss_at(best), dispersion, converged, tuple(notes))


def _unfixed(intervals: Mapping[str, tuple[float, float]]) -> list[str]:
    return [name for name, (low, high) in intervals.items() if low == 0 or high == math.inf]


class Search:
    """The loss of a problem as a function of the logarithms of its free numbers."""

    def __init__(self, problem: Problem, loss: str) -> None:
        if loss not in LOSSES:
            raise unknown("fit", "loss", loss, LOSSES)
        needed = len(problem.free) + 1 + (loss == "negative_binomial")
        if len(problem.observed) < needed:
            raise InputError(f"This fit needs at least {needed} observations, but there are {len(problem.observed)}.")
        problem.predict(problem.start)  # a model that cannot run at all should say why
        self.problem, self.loss, self.dispersion = problem, loss, 10.0
        is_count = np.array([name in problem.scenario.initial for name in problem.free])
        self._start = np.log(np.where(problem.start > 0, problem.start, 0.1))
        population = math.log(problem.scenario.population or problem.observed.max() or 1)
        slow, fast = np.log(np.array([0.01, 5]) * DAYS_IN[problem.scenario.unit])
        self._usual = np.where(is_count, population - 14, slow), np.where(is_count, population, fast)
        self._bounds = np.minimum(self._usual[0], self._start) - 14, np.maximum(self._usual[1], self._start) + 5

    def residuals_at(self, logs: Array) -> Array:
        """The residuals, which are huge where the model cannot be solved."""
        observed = self.problem.observed
        try:
            return residuals(self.loss, observed, self.problem.predict(np.exp(logs)), self.dispersion)
        except LimitError:
            raise
        except InputError:
            return np.full(len(observed), 1e3 * (observed.max() + 1))

    def loss_at(self, logs: Array) -> float:
        """The sum of the squared residuals."""
        return float(np.sum(self.residuals_at(logs) ** 2))

    def descend(self, logs: Array, held: int | None = None, tolerance: float = 1e-12) -> tuple[Array, float, bool]:
        """The nearest minimum with one number held if asked: its place, its loss, and whether it was reached."""
        moving = np.arange(len(logs)) != held
        if not moving.any():
            return logs, self.loss_at(logs), True

        def placed(values: Array) -> Array:
            full = logs.copy()
            full[moving] = values
            return full

        low, high = (bound[moving] for bound in self._bounds)
        quiet_least_squares = np.errstate(all="ignore")(least_squares)  # it divides by zero on a plateau
        found = quiet_least_squares(
            lambda values: self.residuals_at(placed(values - 100)),
            np.clip(logs[moving], low, high) + 100,  # away from 0, as the difference step is relative
            bounds=(low + 100, high + 100),
            diff_step=1e-7,
            jac="3-point" if tolerance < 1e-9 else "2-point",
            ftol=tolerance,
            xtol=1e-11,
            gtol=1e-15,
            max_nfev=STEPS_PER_DESCENT,
        )
        return placed(found.x - 100), 2 * found.cost, found.status > 0

    def best(self) -> tuple[Array, bool]:
        """Scout widely, descend from the start and the best scouts, and polish the winner."""
        size, rng = len(self._start), np.random.default_rng(0)
        scouts = [
            *rng.uniform(*self._usual, (_SCOUTS_PER_NUMBER * size, size)),
            *rng.uniform(self._start - 3, self._start + 3, (_SCOUTS_PER_NUMBER * size // 2, size)),
        ]
        starts = [self._start, *sorted(scouts, key=self.loss_at)[:_DESCENTS]]
        best = min((self.descend(start, tolerance=1e-4) for start in starts), key=lambda found: found[1])[0]
        # The dispersion and the rates hardly affect each other, so taking turns settles both quickly.
        for _ in range(30):
            before = self.dispersion
            best, _, converged = self.descend(best)
            if self.loss == "negative_binomial":
                self.dispersion = best_dispersion(self.problem.observed, self.problem.predict(np.exp(best)))
            if math.isclose(1 / before, 1 / self.dispersion, rel_tol=1e-4, abs_tol=1e-7):
                return best, converged
        return best, False

    def interval(self, best: Array, k: int) -> tuple[float, float]:
        """How far one number can move, with the others refitted, before the fit is clearly worse."""
        lowest, count = self.loss_at(best), len(self.problem.observed)
        spare = count - len(best)
        # Where the scatter is estimated from the same few points, Student's t stands in for the normal.
        if self.loss == "least_squares":
            scatter = max(lowest, 1e-14 * float(np.sum(self.problem.observed**2)), 1e-30) / spare
            allowance = scatter * fdtri(1, spare, LEVEL)
        elif self.loss == "negative_binomial":
            allowance = count / spare * fdtri(1, spare, LEVEL)
        else:
            allowance = ndtri((1 + LEVEL) / 2) ** 2
        low, high = (self._edge(best, k, sign, lowest, allowance) for sign in (-1, 1))
        return math.exp(low), math.exp(high)

    def _edge(self, best: Array, k: int, sign: int, lowest: float, allowance: float) -> float:
        trail, known = best, {0.0: -1.0}
        floor = np.minimum(self._usual[0], self._start) - 3
        at_zero = (best < floor).any()

        def worsening(distance: float) -> float:
            nonlocal trail
            if distance not in known:
                # On a log scale a number near zero has no slope to climb back by, so it is lifted first.
                trail = np.maximum(trail, np.minimum(self._usual[0], self._start) + 1) if at_zero else trail.copy()
                trail[k] = best[k] + sign * distance
                trail, loss, _ = self.descend(trail, held=k, tolerance=1e-5)
                known[distance] = math.sqrt(max(0, loss - lowest) / allowance) - 1  # nearly straight in the distance
            return known[distance]

        inside, outside, farthest = 0.0, 0.05, math.log(_UNFIXED_FACTOR)
        if best[k] < floor[k] and sign > 0:
            outside, farthest = floor[k] - best[k], self._usual[1][k] - best[k] + farthest
        while worsening(outside) < 0:
            if outside >= farthest:
                return sign * math.inf
            # Short strides keep the other numbers in the same valley.
            inside, outside = outside, min(2 * outside, outside + 0.5, farthest)
        return float(best[k] + sign * brentq(worsening, inside, outside, xtol=1e-12, rtol=1e-3))
