"""Finds the forcing under which the air at the station follows `air.record`."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.course import LOWEST_TOP, Course
from ..case.humidity import VAPOUR
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.instruments import Instruments, PointSampler
from ..flow.process import Process, Step
from ..flow.steering import INTERVAL, LEAD, Forced, Steering

_RESPONSE_TIME = 200.0  # s; far longer than the forcing's lead, and than most waves in an inversion
_RESPONSE_TIME_ALOFT = 600.0  # s; a quicker one sets a cold pool sloshing
_ACCURACY = 0.1  # K, of a good thermometer
_WIND_RESPONSE_TIME = 300.0
_LEAST_LEEWAY = 0.5  # m/s. In a shelter, no wind upstream would bring the anemometer up to its record


def declare(case: Case) -> Iterator[Effect]:
    if case.air.record:
        build = partial(StationControl, case)
        yield Effect(varies_by_place=False, changes_the_night=False, stage=Stage.OBSERVERS, build=build)


def station_sampler(case: Case, course: Course, instruments: Instruments) -> PointSampler:
    """At each thermometer, and then at the anemometer."""
    assert case.air.record
    heights = np.array([*course.heights, course.wind_height])
    sampler = PointSampler(instruments, len(heights))
    x, y = (np.full(len(heights), part) for part in case.air.record.position)
    sampler.place(x, y, heights)
    return sampler


class StationControl(Process):
    """Proportional and integral action, critically damped. It rests where the forcing is given."""

    def __init__(self, case: Case, *, instruments: Instruments, steering: Steering) -> None:
        self._course = course = Course(case.air)
        self._spin_up = case.time.spin_up
        self._steering = steering
        self._sampler = station_sampler(case, course, instruments) if steering.is_found_here else None
        assert case.air.record
        self._follows_the_vapour = bool(case.air.moisture and case.air.record.dew_points)
        is_aloft = np.append(course.heights >= LOWEST_TOP, False)
        self._response_times = np.where(is_aloft, _RESPONSE_TIME_ALOFT, _RESPONSE_TIME)
        # In a cold pool the upper air came down the slopes, and hardly answers to the forcing at its own height.
        # Chasing the last of its error would cool the whole site's air by degrees.
        self._tolerated = _ACCURACY * is_aloft * bool(case.site.terrain)
        self._rates = np.zeros(len(course.heights) + 1)
        self._extra_wind = np.zeros(2)

    def start(self, resumed: bool) -> None:
        forcing = self._steering.forcing
        if self._sampler and not forcing:
            forcing += [Forced(0 * self._rates, np.zeros(2), self._wind(n * INTERVAL)).row() for n in range(LEAD)]
            self._steer(0.0)

    def accept(self, step: Step) -> None:
        while self._sampler and step.end >= len(self._steering.readings) * INTERVAL - 1e-9:
            self._steer(step.end)

    def _wind(self, time: float) -> Array:
        return self._course.at(self._course.wind, time - self._spin_up)

    def _steer(self, time: float) -> None:
        assert self._sampler
        course = self._course
        steering = self._steering
        now = self._sampler.sample()
        vapour = course.at(course.vapour, time - self._spin_up)
        own_vapour = now.get(f"tracer_{VAPOUR}", [vapour])[0]
        reading = np.array([*now["temperature"][:-1], own_vapour, now["u"][-1], now["v"][-1]])
        lack = [*course.at(course.temperatures, time - self._spin_up), vapour, *self._wind(time)] - reading
        lack[-3] *= self._follows_the_vapour
        lack[:-2] -= np.clip(lack[:-2], -self._tolerated, self._tolerated)

        self._rates = self._rates + lack[:-2] * INTERVAL / self._response_times**2
        last = Forced.of(steering.forcing[-1])
        added = last.added + INTERVAL * (self._rates + 2 * lack[:-2] / self._response_times)
        # Nothing says that the air above the mast gains, and a fan would draw on such a gain. So it only loses.
        aloft = np.minimum(last.added_aloft, added[-2:])
        wind = self._wind(len(steering.forcing) * INTERVAL)
        extra = self._extra_wind + lack[-2:] * INTERVAL / _WIND_RESPONSE_TIME
        leeway = _LEAST_LEEWAY + np.hypot(*wind)
        self._extra_wind = extra * leeway / max(np.hypot(*extra), leeway)
        steering.readings.append(reading.tolist())
        steering.forcing.append(Forced(added, aloft, wind + self._extra_wind).row())

    def save(self) -> dict[str, Any]:
        if not self._sampler:
            return {}
        rows = {"forcing": list(self._steering.forcing), "readings": list(self._steering.readings)}
        return rows | {"rates": self._rates.tolist(), "extra_wind": self._extra_wind.tolist()}

    def restore(self, saved: dict[str, Any]) -> None:
        if self._sampler:
            self._steering.forcing[:] = saved["forcing"]
            self._steering.readings[:] = saved["readings"]
            self._rates = np.array(saved["rates"])
            self._extra_wind = np.array(saved["extra_wind"])
