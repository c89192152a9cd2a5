"""The widgets. Each has `controls` by name and its latest `result`."""

from .explorer import explore
from .lessons.lesson_00 import guess_the_peak
from .lessons.lesson_01 import city
from .lessons.lesson_02 import four_slopes, step_error
from .lessons.lesson_03 import ensemble, one_event_at_a_time
from .lessons.lesson_04 import against_r0, phase_plane
from .lessons.lesson_05 import herd_immunity
from .lessons.lesson_06 import waves
from .lessons.lesson_07 import boosters, vaccine_race
from .lessons.lesson_08 import latency
from .lessons.lesson_09 import distancing, distancing_challenge, distancing_map
from .lessons.lesson_10 import rt_from_cases
from .lessons.lesson_11 import fit_by_hand, hide_the_future
from .plot import plot
from .upload import upload_cases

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
