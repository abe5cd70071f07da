"""The measures of humidity, from one another. Temperatures are in °C, and vapour in g/m³."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frostfan_kernels.constants import CONDENSING, MAGNUS_OVER_WATER, VAPOUR_CONSTANT, ZERO_CELSIUS

VAPOUR = "vapour"
"""The tracer that `air.moisture` adds."""
_A, _B = MAGNUS_OVER_WATER


def saturation_pressure(temperature: ArrayLike) -> NDArray[np.float64]:
    """Over water, in Pa."""
    celsius = np.asarray(temperature, float)
    return np.asarray(611.0 * np.exp(_A * celsius / (celsius + _B)))


def vapour_of(dew_point: ArrayLike, temperature: ArrayLike) -> NDArray[np.float64]:
    """No more than the air can hold.

    It is that of air which is cooled to its dew point, as a Boussinesq parcel keeps its volume.
    """
    lower = np.minimum(dew_point, temperature)
    return np.asarray(1e3 * saturation_pressure(lower) / (VAPOUR_CONSTANT * (lower + ZERO_CELSIUS)))


def dew_point_of(temperature: ArrayLike, percent: ArrayLike) -> NDArray[np.float64]:
    """From the relative humidity."""
    gamma = np.log(np.clip(percent, 1e-3, 100) / 100 * saturation_pressure(temperature) / 611.0)
    return np.asarray(_B * gamma / (_A - gamma))


def wet_bulb(temperature: ArrayLike, vapour: ArrayLike, heat_capacity: float) -> NDArray[np.float64]:
    """Where evaporation takes all the heat that the air gives, by Newton's method. `heat_capacity` is in J/m³K."""
    dry = wet = np.asarray(temperature, float)
    cooling = 1e-3 * CONDENSING / heat_capacity  # K for each g/m³
    for _ in range(5):
        saturated = vapour_of(wet, wet)
        rise = saturated * _A * _B / (wet + _B) ** 2
        wet = wet + (dry - wet - cooling * np.subtract(saturated, vapour)) / (1 + cooling * rise)
    return np.asarray(np.minimum(wet, dry))
