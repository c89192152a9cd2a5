"""The renewal estimate of R_t, from Cori, Ferguson, Fraser and Cauchemez (2013)."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincinv

from ..engine.errors import InputError, amount, quoted, whole
from ..engine.model import Array
from .series import unbroken, window_sums

# The prior is a gamma distribution with a mean of 5 and a standard deviation of 5.
PRIOR_SHAPE, PRIOR_RATE = 1.0, 0.2


def serial_interval(mean: float, sd: float) -> Array:
    """The chance of each gap, from 0 days up, between a case and one that it causes.

    The gap is one day plus a gamma-distributed time. Sharing each gap between the whole days on either
    side of it keeps the mean exact.
    """
    mean, sd = amount(mean, "mean", most=365), amount(sd, "sd", positive=True, most=365)
    if mean <= 1:
        raise InputError(f"The mean serial interval is {mean:g}, but with daily counts it must be over 1 day.")
    shape, scale = ((mean - 1) / sd) ** 2, sd**2 / (mean - 1)
    longest = min(10_000, math.ceil(scale * gammaincinv(shape, 1 - 1e-9)))
    beyond_one = np.maximum(np.arange(-2, longest + 2), 0)
    area = beyond_one * gammainc(shape, beyond_one / scale) - (mean - 1) * gammainc(shape + 1, beyond_one / scale)
    chances = np.maximum(np.diff(area, 2), 0)
    return np.asarray(chances / chances.sum())


def estimate_rt(daily_cases: Any, serial_interval: ArrayLike, window: int = 7) -> pd.DataFrame:
    """R_t over each window of days: its mean, and the lower and upper ends of its central 95%.

    Rows are labelled by the window's last day. The first day's cases have no known source, so the first
    window starts on the second day. With few cases in a window, the estimate is mostly the prior.
    """
    cases, window = unbroken(daily_cases, "daily_cases"), whole(window, "window")
    if len(cases) <= window:
        raise InputError(f"A window of {window} days needs at least {window + 1} days of cases, not {len(cases)}.")
    pressure = pd.Series(np.convolve(cases, _checked_chances(serial_interval))[: len(cases)], cases.index)
    shape = PRIOR_SHAPE + window_sums(cases, window).iloc[window:]
    rate = PRIOR_RATE + window_sums(pressure, window).iloc[window:]
    ends = {name: gammaincinv(shape, share) / rate for name, share in (("lower", 0.025), ("upper", 0.975))}
    return pd.DataFrame({"mean": shape / rate, **ends})


def _checked_chances(chances: Any) -> Array:
    if np.ndim(chances) != 1:
        raise InputError(
            f"serial_interval lists the chance of each gap from 0 days up, but it is {quoted(chances)}. "
            "Make one with sir_teach.data.serial_interval(mean, sd)."
        )
    checked = np.array([amount(chance, "A chance in serial_interval") for chance in chances])
    if abs(checked.sum() - 1) > 0.02:
        raise InputError(f"The chances in serial_interval add up to {checked.sum():.3g}. Divide them by their sum.")
    return checked
