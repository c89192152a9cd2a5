"""Whether a widget's work can keep up with a moving slider."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

SLOW_SECONDS = 0.25


class Pace:
    """While the work is slow, the sliders report only on release."""

    def __init__(self, controls: Iterable[Any]) -> None:
        sliders = [control for control in controls if hasattr(control, "continuous_update")]
        self._live = [slider for slider in sliders if slider.continuous_update]
        self._known_slow = len(self._live) < len(sliders)
        self._recent = deque([0.0, 0.0], maxlen=2)

    @property
    def slow(self) -> bool:
        """Whether the next piece of work is likely to keep the student waiting."""
        return self._known_slow or self._recent[-1] > SLOW_SECONDS

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Time one piece of work. A single hiccup does not count, as it would freeze a drag."""
        started = time.monotonic()
        try:
            yield
        finally:
            self._recent.append(time.monotonic() - started)
            for slider in self._live:
                slider.continuous_update = min(self._recent) <= SLOW_SECONDS
