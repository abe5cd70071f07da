"""When a recorded night may leap: a fan's sweeps repeat, while the night changes slowly."""

from collections.abc import Iterator

import numpy as np

from .course import Course
from .lasting import SETTLING
from .schema import Case

_USUAL_LEAP = 2400.0  # s
GRAIN = 60.0  # s
_STEADY_JET = 120.0  # s; it stands for a sweep, where no fan turns
_MOST_WIND_CHANGE = 0.3  # m/s
_MOST_INVERSION_CHANGE = 0.4  # K; a fan brings down about a third of it
_SURGE_REACH = 600.0  # m
_SETTLING_IN_A_CALM = 1800.0  # s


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


def settling_time(course: Course, switched: float) -> float:
    """A fan's start sends a surge of warming far out, which a leap would keep. It fades, or a wind takes it away."""
    speed = float(np.hypot(*course.at(course.wind, switched)))
    return max(SETTLING, _SURGE_REACH / max(speed, _SURGE_REACH / _SETTLING_IN_A_CALM))


def longest_leap(case: Case, start: float) -> float:
    """From a landing at that time. A footprint moves with the wind, and grows with the inversion."""
    course = Course(case.air)
    lengths = np.arange(0.0, case.time.leap + GRAIN / 2, GRAIN)
    wind = course.at(course.wind, start + lengths)
    inversion = course.at(course.temperatures[-1] - course.temperatures[0], start + lengths)
    has_changed = np.hypot(*(wind - wind[:, :1])) > _MOST_WIND_CHANGE
    has_changed |= abs(inversion - inversion[0]) > _MOST_INVERSION_CHANGE
    return max(float(lengths[has_changed].min(initial=case.time.leap)), simulated_span(case))


def least_simulated_share(case: Case) -> float:
    starts = np.linspace(0.0, case.time.end, 20, endpoint=False)
    return float(np.mean([simulated_span(case) / longest_leap(case, start) for start in starts]))
