"""Real outbreaks: reading counts, estimating R_t and fitting models."""

from .fitting import Fit, fit
from .outbreaks import outbreak
from .reading.cases import read_cases
from .renewal import estimate_rt, serial_interval
from .series import DataWarning, daily_counts, growth_rate, removal_ratio

__all__ = [
    "DataWarning",
    "Fit",
    "daily_counts",
    "estimate_rt",
    "fit",
    "growth_rate",
    "outbreak",
    "read_cases",
    "removal_ratio",
    "serial_interval",
]
