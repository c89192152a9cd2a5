"""The widgets. Each has `controls` by name and its latest `result`."""

from .city import city
from .ensemble import ensemble
from .events import one_event_at_a_time
from .explorer import explore
from .four_slopes import four_slopes
from .guess_peak import guess_the_peak
from .plot import plot
from .step_error import step_error

__all__ = [
    "city",
    "ensemble",
    "explore",
    "four_slopes",
    "guess_the_peak",
    "one_event_at_a_time",
    "plot",
    "step_error",
]
