"""The widgets. Each has `controls` by name and its latest `result`."""

from .against_r0 import against_r0
from .boosters import boosters
from .city import city
from .distancing import distancing, distancing_challenge, distancing_map
from .ensemble import ensemble
from .events import one_event_at_a_time
from .explorer import explore
from .fit_by_hand import fit_by_hand
from .forecast import hide_the_future
from .four_slopes import four_slopes
from .guess_peak import guess_the_peak
from .herd_immunity import herd_immunity
from .latency import latency
from .phase_plane import phase_plane
from .plot import plot
from .rt import rt_from_cases
from .step_error import step_error
from .upload import upload_cases
from .vaccine_race import vaccine_race
from .waves import waves

__all__ = [
    "against_r0",
    "boosters",
    "city",
    "distancing",
    "distancing_challenge",
    "distancing_map",
    "ensemble",
    "explore",
    "fit_by_hand",
    "four_slopes",
    "guess_the_peak",
    "herd_immunity",
    "hide_the_future",
    "latency",
    "one_event_at_a_time",
    "phase_plane",
    "plot",
    "rt_from_cases",
    "step_error",
    "upload_cases",
    "vaccine_race",
    "waves",
]
