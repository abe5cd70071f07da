"""When a recorded night may leap: a fan's sweeps repeat, while the night changes slowly."""

from collections.abc import Iterator

import numpy as np

from .course import Course
from .schema import Case

_USUAL_LEAP = 2400.0  # s
_GRAIN = 60.0  # s
_STEADY_JET = 120.0  # s; it stands for a sweep, where no fan turns
_MOST_BEND = 0.2  # K rms, of the record from a straight line
_MOST_WIND_CHANGE = 0.3  # m/s


def what_cannot_leap(case: Case) -> Iterator[str]:
    if not case.air.record:
        yield "a night without air.record"
    if case.sprinklers:
        yield "sprinklers"  # they hold a bud's temperature, and not its warming
    yield from (f"output.{key}" for key in ("statistics", "phases", "heat_budget") if getattr(case.output, key))


def usual_leap(case: Case) -> float:
    return _USUAL_LEAP if case.fans and case.fidelity == "planning" and not any(what_cannot_leap(case)) else 0.0


def simulated_span(case: Case) -> float:
    """Before each leap."""
    return case.output.mean_period or _STEADY_JET


def landings(case: Case) -> list[float]:
    """The times at which leaps end, from 0 to the run's end. Between two, the record runs nearly straight."""
    course = Course(case.air)
    times = [0.0]
    while times[-1] < case.time.end:
        start = times[-1]
        end = start + _GRAIN
        while end + _GRAIN - start <= case.time.leap and _runs_straight(course, start, end + _GRAIN):
            end += _GRAIN
        times.append(min(end, case.time.end))
    return times


def _runs_straight(course: Course, start: float, end: float) -> bool:
    times = np.arange(start, end + _GRAIN / 2, _GRAIN)
    temperatures = course.at(course.temperatures, times)
    line = np.linspace(temperatures[:, 0], temperatures[:, -1], len(times), axis=1)
    bend = np.sqrt(np.mean((temperatures - line) ** 2, axis=1)).max()
    wind = course.at(course.wind, times)
    return bool(bend <= _MOST_BEND and np.hypot(*(wind - wind[:, :1])).max() <= _MOST_WIND_CHANGE)
