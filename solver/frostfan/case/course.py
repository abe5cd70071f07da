"""The course of a recorded night: what was measured, and what is assumed in place of the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .humidity import vapour_of
from .sky import GRASS, INVERSION_HEIGHT, glow, inversion_in_balance, long_wave
from .wind import wind_parts

if TYPE_CHECKING:
    from .air import Air

LONGEST_NIGHT = 18 * 3600.0
LOWEST_TOP = 5.0  # m; thermometers under this say little of the air that a fan draws
# Of the inversion from the surface, the part above 1.5 m: on a logarithmic profile, and in Dai et al. (2024).
WEAKEST_SHARE, STRONGEST_SHARE = 0.33, 0.94
_AFTER_THE_COLDEST = 2 * 3600.0
_ABSORBED = 0.8  # of the sunshine, by grass and leaves
_SCREEN = 1.5  # m


def usual_end(times: ArrayLike, temperatures: ArrayLike) -> float:
    """The frost is over some time after the night's coldest reading."""
    times = np.asarray(times)
    readings = np.where((times >= 0) & (times <= LONGEST_NIGHT), temperatures, np.inf)
    return float(min(times[readings.argmin()] + _AFTER_THE_COLDEST, times[-1]))


class Course:
    """Each series has a value for each of `times`, on its last axis. Between those it is linear."""

    def __init__(self, air: Air) -> None:
        record = air.record
        assert record
        self.times = np.array(record.times)
        self.heights = np.array(record.heights)
        self.temperatures = np.array(record.temperatures)
        lowest = self.temperatures[0]
        even = np.ones_like(lowest)
        self.wind_height = record.wind_height
        if record.speeds:
            steady = air.wind.comes_from if air.wind else 270.0
            self.wind = wind_parts(np.array(record.speeds), np.array(record.directions or steady * even))
        else:
            self.wind = air.wind_at(record.wind_height)[:, None] * even
        # With no better figure, the air cools to its dew point (Allen et al. 1998).
        coldest = lowest[(self.times >= 0) & (self.times <= LONGEST_NIGHT)].min(initial=self.at(lowest, 0.0))
        unmeasured = coldest if air.dew_point is None else air.dew_point
        self.dew_points = np.array(record.dew_points or unmeasured * even)
        self.vapour = vapour_of(self.dew_points, lowest)
        self._cloud = np.array(record.cloud_covers or air.cloud_cover * even)
        self._sunshine = np.array(record.sunshine or 0 * even)
        self._stated_sky = air.sky_radiation
        self.has_an_assumed_inversion = bool(self.heights[-1] < LOWEST_TOP)
        if self.has_an_assumed_inversion:
            self._assume_an_inversion(record.inversion_share or WEAKEST_SHARE)

    def _assume_an_inversion(self, share: float) -> None:
        to_10_m = np.log(INVERSION_HEIGHT / GRASS) / np.log(max(self.wind_height, 2 * GRASS) / GRASS)
        loss = glow(self.temperatures[0]) - self.radiation(self.times, self.temperatures[-1])
        from_the_screen = share * inversion_in_balance(loss, to_10_m * np.hypot(*self.wind))
        rise = from_the_screen * np.log(INVERSION_HEIGHT / self.heights[-1]) / np.log(INVERSION_HEIGHT / _SCREEN)
        self.heights = np.append(self.heights, INVERSION_HEIGHT)
        self.temperatures = np.vstack([self.temperatures, self.temperatures[-1] + rise])

    def radiation(self, time: float | NDArray[np.float64], glowing: ArrayLike) -> NDArray[np.float64]:
        """That the ground would absorb, from the sun and from a sky whose air is at the `glowing` temperature."""
        dew_point = np.minimum(self.at(self.dew_points, time), self.at(self.temperatures[0], time))
        sky = self._stated_sky or long_wave(glowing, dew_point, self.at(self._cloud, time))
        return np.asarray(sky + _ABSORBED * self.at(self._sunshine, time))

    def at(self, series: NDArray[np.float64], time: float | NDArray[np.float64]) -> NDArray[np.float64]:
        if series.ndim == 1:
            return np.asarray(np.interp(time, self.times, series))
        return np.array([np.interp(time, self.times, each) for each in series])
