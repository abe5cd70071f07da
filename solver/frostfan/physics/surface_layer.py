"""The eddies that go with a case's starting wind and temperature."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.eddies import LEAST_ENERGY
from frostfan_kernels.k_epsilon import C_MU, LEAST_DISSIPATION, STEADY_RICHARDSON

from ..case.air import Air


def eddies_in_balance(air: Air, heights: Array) -> list[Array]:
    """k and ε of a surface layer (Richards and Hoxey 1993), as far as the inversion leaves it any eddies."""
    friction = shear = np.zeros(len(heights))
    if wind := air.wind:
        neutral = KARMAN * wind.speed / np.log(max(wind.height / wind.roughness, 10))
        shear = neutral / (KARMAN * heights)
        richardson = np.maximum(air.stratification(heights), 0.0) / np.maximum(shear**2, 1e-20)
        friction = neutral * np.maximum(1 - richardson / STEADY_RICHARDSON, 0.0)
    return [np.maximum(friction**2 / C_MU**0.5, LEAST_ENERGY), np.maximum(friction**2 * shear, LEAST_DISSIPATION)]
