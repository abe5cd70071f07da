"""How far a bud falls under the air's temperature without a fan: the steady form of the solver's own balance."""

import math

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.constants import (
    AIR_VISCOSITY,
    CONDENSING,
    FREEZING,
    MAGNUS_OVER_ICE,
    VAPOUR_CONSTANT,
    ZERO_CELSIUS,
)
from frostfan_kernels.leaves import EXTINCTION
from frostfan_kernels.plants import CONDUCTIVITY, EMISSIVITY, PRANDTL

from ..case.humidity import vapour_of
from ..case.site import Block
from ..case.sky import glow, long_wave

_SIZE = 0.005  # m
_AIR_CAPACITY = 1300.0  # J/m³K
_DEEPEST = 8.0  # K
_HALVINGS = 24

Values = Array | float


def bud_chill(
    air: Values, ground: Values, dew_point: Values, cloud: Values, speed: Values, shares: tuple[float, float]
) -> Array:
    """In K. `shares` are those of the sky and of the ground that the leaves let it see."""
    leaves = glow(air)
    sky = long_wave(air, dew_point, cloud)
    received = leaves + (shares[0] * (sky - leaves) + shares[1] * (glow(ground) - leaves)) / 2
    vapour = 1e-3 * vapour_of(dew_point, air)
    a, b = MAGNUS_OVER_ICE

    def gain(chill: Array) -> Array:
        bud = air - chill
        stirring = np.sqrt(speed**2 + 2 * 9.81 * _SIZE * chill / (air + ZERO_CELSIUS))
        nusselt = 2 + 0.6 * np.cbrt(PRANDTL) * np.sqrt(stirring * _SIZE / AIR_VISCOSITY)
        conductance = nusselt * CONDUCTIVITY / _SIZE
        saturated = 611.0 / VAPOUR_CONSTANT / (bud + ZERO_CELSIUS) * np.exp(a * bud / (bud + b))
        frost = (CONDENSING + FREEZING) * conductance / _AIR_CAPACITY * np.maximum(vapour - saturated, 0)
        return np.asarray(EMISSIVITY * (received - glow(bud)) + conductance * chill + frost)

    chill = np.full(np.shape(air), _DEEPEST / 2)
    for halving in range(2, _HALVINGS):
        chill -= np.sign(gain(chill)) * _DEEPEST / 2**halving
    return chill


def leaf_shares(block: Block, height: float) -> tuple[float, float]:
    """Those of the sky and of the ground that a bud at this height sees."""
    below = float(block.leaf_area_below(np.array(height)))
    return math.exp(-EXTINCTION * (block.leaf_area_index - below)), math.exp(-EXTINCTION * below)
