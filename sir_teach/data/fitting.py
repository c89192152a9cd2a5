"""Fit a model to observations."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..engine.errors import InputError, listing, warn
from ..engine.model import Array
from ..engine.progress import Report, progress
from ..engine.scenario import Scenario
from .doubts import doubts_about
from .losses import log_likelihood
from .problem import REPORTING, Problem, Reporting
from .profiles import LEVEL, BetterFitFound, allowance, interval
from .search import Point, Search
from .series import DataWarning

_RESTARTS = 4


@dataclass(frozen=True, repr=False)
class Fit:
    """The best values, and how well the data fix them. plot(fit) shows it."""

    scenario: Scenario
    params: dict[str, Any]
    """Every parameter, and any initial count or reporting fraction that was free."""
    intervals: dict[str, tuple[float, float]]
    """95% profile-likelihood intervals. An end at 0 or infinity is one that the data do not fix."""
    loss: float
    """The sum of squared differences, or of squared deviance residuals."""
    dispersion: float | None
    """The negative binomial's k, for a variance of mean + mean² / k."""
    converged: bool
    notes: tuple[str, ...]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, compare=False)
    """For each series: time, observed, expected and residual; the curve's 95% band; and that of the counts."""
    _likelihood: tuple[float, int] | str = field(default="it was not made by fit", compare=False)
    """The log-likelihood and how many numbers were fitted, or else why there is none."""

    @property
    def log_likelihood(self) -> float:
        """With every constant, so that fits to the same counts can be compared."""
        return self._meaningful()[0]

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Lower is better. The dispersion, or a normal variance, counts as fitted."""
        log_likelihood, fitted = self._meaningful()
        return 2 * fitted - 2 * log_likelihood

    def _meaningful(self) -> tuple[float, int]:
        if isinstance(self._likelihood, str):
            raise InputError(f"This fit's likelihood and AIC would mean nothing, because {self._likelihood}.")
        return self._likelihood

    @property
    def unfixed(self) -> list[str]:
        """The free numbers that the data cannot fix."""
        return _unfixed(self.intervals)

    def __repr__(self) -> str:
        lines = []
        for name, (low, high) in self.intervals.items():
            form = next((each for each in (".3g", ".4g", ".5g") if f"{low:{each}}" != f"{high:{each}}"), ".6g")
            lines.append(f"{name} = {self.params[name]:{form}} (95% interval {low:{form}} to {high:{form}})")
        for name, table in self.tables.items():
            if table.attrs["is_flow"] and table.attrs["period"] != self.scenario.unit:
                lines.append(
                    f"Each count of {name} is compared with the model's total over its {table.attrs['period']}."
                )
        return "\n".join([*lines, *self.notes])


def fit(
    scenario: Scenario,
    observations: Mapping[str, Any],
    free: Iterable[str],
    loss: str = "least_squares",
    *,
    reporting: Reporting = None,
) -> Fit:
    """Find the `free` parameters or initial counts that best match the observations.

    Each observation is a Series by date or number, named for a compartment or a flow. A flow's count is its
    total over that day, week, month or year. Dated series share a calendar, in which the earliest starts at 0.
    A free name may also be one of those of `explore`, such as R0, infectious_days or beta@30.
    With dated counts, beta@2031-04-12 is the rate from the start of that date.
    `reporting` is the share of cases that are counted; put "reporting" in `free` to fit it.
    """
    problem = Problem(scenario, observations, free, reporting)
    search = Search(problem, loss)
    with progress("Fitting") as report:
        best, intervals = _best_with_intervals(search, report)
    notes = list(problem.doubts)
    if not best.converged:
        notes.append("The search did not converge, so these may not be the best values.")
    if loss != "poisson" and problem.informative <= len(problem.free):
        intervals = dict.fromkeys(intervals, (0.0, math.inf))
        notes.append(
            f"Apart from the start, which was given, there are only {problem.informative} counts for "
            f"{len(problem.free)} free numbers. The curve can pass through them all, so nothing measures the noise, "
            'and no interval can be given. Add counts, or state the noise with loss="poisson".'
        )
    elif loose := _unfixed(intervals):
        notes.append(f"The data cannot fix {listing(loose)}: very different values fit about as well.")
    notes += doubts_about(search, best)
    for note in notes:
        warn(note, DataWarning)
    values = np.exp(best.logs)
    fitted = problem.at(values)
    params = {**fitted.params, **dict(zip(problem.free, values.tolist(), strict=True))}
    if not problem.fits_reporting and len(problem.shares) == 1:
        params.setdefault(REPORTING, *problem.shares.values())
    dispersion = search.dispersion if loss == "negative_binomial" else None
    tables, likelihood = _tables(search, best), _likelihood(search, best)
    return Fit(fitted, params, intervals, best.loss, dispersion, best.converged, tuple(notes), tables, likelihood)


def _likelihood(search: Search, best: Point) -> tuple[float, int] | str:
    problem, observed = search.problem, search.problem.observed
    if any("spread_from" in each.counts.attrs for each in problem.series.values()):
        return "its daily counts were spread from longer periods, and are not independent. Fit the counts as reported"
    if search.loss != "least_squares" and not np.allclose(observed, observed.round(), rtol=0, atol=1e-6):
        return f'{search.loss} gives chances only to whole numbers. Fit the counts themselves, or use "least_squares"'
    if search.loss == "least_squares" and best.loss <= 1e-12 * (observed @ observed):
        return "the curve passes through every point, so there is no noise to measure"
    found = log_likelihood(search.loss, observed, problem.predict(np.exp(best.logs)), search.dispersion)
    return found, len(problem.free) + (search.loss != "poisson")


def _best_with_intervals(search: Search, report: Report) -> tuple[Point, dict[str, tuple[float, float]]]:
    best, names, restarts = search.best(), search.problem.free, 0
    intervals: dict[str, tuple[float, float]] = {}
    while (k := len(intervals)) < len(names):
        report((k + 1) / (len(names) + 1))
        try:
            intervals[names[k]] = interval(search, best, k, strict=restarts < _RESTARTS)
        except BetterFitFound as lower:
            search.make_room(lower.logs, 1)
            best, intervals, restarts = search.polish(lower.logs), {}, restarts + 1
    return best, intervals


def _unfixed(intervals: Mapping[str, tuple[float, float]]) -> list[str]:
    return [name for name, (low, high) in intervals.items() if low == 0 or high == math.inf]


def _tables(search: Search, best: Point) -> dict[str, pd.DataFrame]:
    problem = search.problem
    expected = np.maximum(problem.predict(np.exp(best.logs)), 0)
    # To first order, the farthest that each expected count moves while the loss stays within its allowance.
    spread = search.sensitivities(best.logs, expected) @ np.linalg.pinv(best.slopes, rcond=1e-7)
    reach = np.sqrt(allowance(search, best) * np.sum(spread**2, axis=1))
    factor = np.exp(np.minimum(reach / np.maximum(expected, 1e-300), 5))
    lower, upper = expected / factor, expected * factor
    columns = {
        "expected": expected,
        "residual": problem.observed - expected,
        "lower": lower,
        "upper": upper,
        "lowest_count": _count_at((1 - LEVEL) / 2, search, best, expected),
        "highest_count": _count_at((1 + LEVEL) / 2, search, best, expected),
    }
    tables = {}
    for place, (name, each) in enumerate(problem.series.items()):
        own = {heading: problem.split(column)[place] for heading, column in columns.items()}
        table = pd.DataFrame({"time": each.ends, "observed": each.counts.to_numpy(), **own}, each.counts.index)
        table.attrs = {"period": each.period, "is_flow": each.starts is not None}
        tables[name] = table
    return tables


def _count_at(share: float, search: Search, best: Point, expected: Array) -> Array:
    """The count that this share of counts would fall below, by the noise that the loss claims."""
    means, k = np.maximum(expected, 1e-9), search.dispersion
    if search.loss == "poisson":
        return np.asarray(stats.poisson.ppf(share, means))
    if search.loss == "negative_binomial":
        return np.asarray(stats.nbinom.ppf(share, k, k / (k + means)))
    spare = search.problem.spare
    return np.asarray(np.maximum(expected + stats.t.ppf(share, spare) * math.sqrt(best.loss / spare), 0))
