"""The eddies that go with a case's starting wind and temperature."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.eddies import LEAST_ENERGY
from frostfan_kernels.k_epsilon import C_MU, LEAST_DISSIPATION, STEADY_RICHARDSON

from ..case.air import Air
from ..case.fidelity import NEUTRAL_PRANDTL


def eddies_in_balance(air: Air, heights: Array) -> list[Array]:
    """k and ε of a surface layer with that shear (Richards and Hoxey 1993), as far as the inversion leaves any."""
    below, above = (air.wind_at(heights * share) for share in (0.99, 1.01))
    shear = np.hypot(*(above - below)) / (0.02 * heights)
    richardson = np.maximum(air.stratification(heights), 0.0) / np.maximum(shear**2, 1e-20)
    friction = KARMAN * heights * shear * np.maximum(1 - richardson / STEADY_RICHARDSON, 0.0)
    return [np.maximum(friction**2 / C_MU**0.5, LEAST_ENERGY), np.maximum(friction**2 * shear, LEAST_DISSIPATION)]


def mixing_of_eddies(energy: Array, dissipation: Array) -> list[Array]:
    """Their viscosity and their diffusivity."""
    viscosity = C_MU * (energy - LEAST_ENERGY) * energy / dissipation
    return [viscosity, viscosity / NEUTRAL_PRANDTL]
