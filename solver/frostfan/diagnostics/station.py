"""The record beside what the run gives at its station, with and without fans."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.course import Course
from ..case.schema import Case
from ..flow.instruments import Instruments
from ..flow.steering import INTERVAL, Steering
from ..physics.station_control import station_sampler
from .contract import Diagnostic
from .variables import Figure

_MOST_TEMPERATURE_ERROR = 0.3  # K
_MOST_WIND_ERROR = 0.3  # m/s


class Station(Diagnostic):
    figures = {
        "station.thermometers.*.height": Figure("height of a thermometer of air.record, or of an assumed one", "m"),
        "station.thermometers.*.recorded": Figure("its reading in the record", "degree_Celsius"),
        "station.thermometers.*.temperature": Figure("its reading in this run", "degree_Celsius"),
        "station.thermometers.*.unprotected": Figure("its reading in the night without fans", "degree_Celsius"),
        "station.thermometers.*.error": Figure("rms so far of that, less the record's", "K"),
        "station.wind.recorded": Figure("speed at the anemometer, in the record", "m s-1"),
        "station.wind.unprotected": Figure("that in the night without fans", "m s-1"),
        "station.wind.error": Figure("rms so far of that wind less the record's, as vectors", "m s-1"),
    }

    @classmethod
    def is_wanted(cls, case: Case) -> bool:
        return case.air.record is not None

    def __init__(self, *, case: Case, instruments: Instruments, steering: Steering) -> None:
        self._course = Course(case.air)
        self._start = case.time.start
        self._spin_up = case.time.spin_up
        self._has_a_wind = bool(case.air.record and case.air.record.speeds)
        self._steering = steering
        self._sampler = station_sampler(case, self._course, instruments)
        self._latest: dict[str, Any] = {}

    def _so_far(self, time: float) -> tuple[Array, Array]:
        """The times of the station's readings without fans, and those as series."""
        last = min(int((time + self._spin_up) / INTERVAL + 1e-9), len(self._steering.readings) - 1)
        first = min(int(np.ceil(self._spin_up / INTERVAL - 1e-9)), last)
        return INTERVAL * np.arange(first, last + 1) - self._spin_up, np.array(
            self._steering.readings[first : last + 1]
        ).T

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        course = self._course
        times, readings = self._so_far(time)
        own = self._sampler.sample()["temperature"]
        recorded = course.at(course.temperatures, times)
        thermometers = [
            {
                "height": float(height),
                "recorded": float(recorded[n, -1]),
                "temperature": float(own[n]),
                "unprotected": float(readings[n, -1]),
                "error": _rms(readings[n] - recorded[n]),
            }
            for n, height in enumerate(course.heights)
        ]
        self._latest = {"start": self._start, "thermometers": thermometers}
        if self._has_a_wind:
            wind = course.at(course.wind, times)
            self._latest["wind"] = {
                "recorded": float(np.hypot(*wind[:, -1])),
                "unprotected": float(np.hypot(*readings[-2:, -1])),
                "error": _rms(np.hypot(*(readings[-2:] - wind))),
            }
        return {"station": self._latest}

    def warnings(self) -> list[str]:
        advice = "Check air.record.position, and that the trees and the terrain round it are as they were."
        found = []
        if (error := max(each["error"] for each in self._latest["thermometers"])) > _MOST_TEMPERATURE_ERROR:
            found.append(f"The night without fans is {error:.1f} K rms from the record at its station. {advice}")
        if "wind" in self._latest and (error := self._latest["wind"]["error"]) > _MOST_WIND_ERROR:
            found.append(f"The wind without fans is {error:.1f} m/s rms from the record at its station. {advice}")
        return found


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
