"""Show how far a run has come: a bar on a terminal, and plain log lines elsewhere."""

import logging
import math
import sys
import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from ..reports.words import duration_in_words

log = logging.getLogger(__name__)

_LINE_INTERVAL = 10.0  # s of wall time; later a twentieth of the time so far
_PACE_MEMORY = 20.0  # s of wall time


class ProgressDisplay:
    def __init__(self, start: float, end: float, shown: bool) -> None:
        self._time = start
        self._end = end
        self._shown = shown
        self._bar: Progress | None = None
        if shown and sys.stderr.isatty():
            self._bar = Progress(BarColumn(), TextColumn("{task.description}"), console=Console(stderr=True))
            self._task = self._bar.add_task("", total=end)
        self._started = self._updated = time.monotonic()
        self._next_line = self._started + 1.0
        self._recent_wall = self._recent_time = 0.0

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def update(self, simulated: float, step: float) -> None:
        now = time.monotonic()
        kept = math.exp((self._updated - now) / _PACE_MEMORY)
        self._recent_wall = kept * self._recent_wall + now - self._updated
        self._recent_time = kept * self._recent_time + simulated - self._time
        self._time = simulated
        self._updated = now
        left = duration_in_words((self._end - simulated) * self._recent_wall / self._recent_time)
        text = f"t = {simulated:.1f} of {self._end:g} s, step {step:.2g} s, {left} left"
        if self._bar:
            self._bar.update(self._task, completed=simulated, description=text)
        elif self._shown and (now >= self._next_line or simulated >= self._end):
            log.info(text)
            self._next_line = now + max(_LINE_INTERVAL, (now - self._started) / 20)
