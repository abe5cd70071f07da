"""What the sky sends down, in W/m², and the inversion that it leaves at night."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frostfan_kernels.constants import KARMAN, STEFAN_BOLTZMANN, ZERO_CELSIUS

from .humidity import saturation_pressure

# Of the grass at Cabauw, as Van de Wiel et al. (2017) take it.
_COUPLING = 7.0  # W/m²K, by the soil and by radiation
GRASS = 0.03  # its roughness, in m
_AIR_CAPACITY = 1.2 * 1005
_BUOYANCY = 9.81 / 285
INVERSION_HEIGHT = 10.0


def glow(temperature: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(STEFAN_BOLTZMANN * np.add(temperature, ZERO_CELSIUS) ** 4)


def long_wave(temperature: ArrayLike, dew_point: ArrayLike, cloud_cover: ArrayLike) -> NDArray[np.float64]:
    """The clear part's is Brutsaert's (1975), and cloud glows as the air does."""
    hectopascals = saturation_pressure(dew_point) / 100
    clear = np.minimum(1.24 * (hectopascals / np.add(temperature, ZERO_CELSIUS)) ** (1 / 7), 1.0)
    return np.asarray((clear + np.multiply(cloud_cover, 1 - clear)) * glow(temperature))


def sun_height(seconds: ArrayLike, longitude: float, latitude: float) -> NDArray[np.float64]:
    """The sine of its elevation, at times since 1970 in UTC. It is good to a hundredth of a degree or two.

    The formulae are the Astronomical Almanac's of low precision (Michalsky 1988).
    """
    days = np.divide(seconds, 86400) - 10957.5  # since noon on 1 January 2000
    anomaly = np.radians(357.528 + 0.9856003 * days)
    along = np.radians(280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
    tilt = np.radians(23.439)
    ascension = np.arctan2(np.cos(tilt) * np.sin(along), np.cos(along))
    declination = np.arcsin(np.sin(tilt) * np.sin(along))
    hour_angle = np.radians(280.46061837 + 360.98564736629 * days + longitude) - ascension
    north = np.radians(latitude)
    return np.asarray(np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(hour_angle))


def sunshine(height: NDArray[np.float64], cloud_cover: ArrayLike) -> NDArray[np.float64]:
    """On level ground: Haurwitz's (1945) under a clear sky, less cloud by Kasten and Czeplak (1980)."""
    sine = np.maximum(height, 1e-6)
    return np.asarray(1098 * sine * np.exp(-0.057 / sine) * (1 - 0.75 * np.power(cloud_cover, 3.4)))


def inversion_in_balance(loss: ArrayLike, speed: ArrayLike) -> NDArray[np.float64]:
    """From the surface to 10 m, where coupling and the wind there make up the net loss (Van de Wiel et al. 2017).

    Where several balance, it is the strongest.
    """
    loss = np.maximum(loss, 0.0)
    wind = np.maximum(speed, 0.01)
    neutral = _AIR_CAPACITY * (KARMAN / np.log(INVERSION_HEIGHT / GRASS)) ** 2 * wind
    inversion = loss / _COUPLING
    for _ in range(200):
        richardson = _BUOYANCY * INVERSION_HEIGHT * inversion / wind**2
        inversion = loss / (_COUPLING + neutral * np.exp(-10 * richardson - 25 * richardson**2))
    return np.asarray(inversion)
