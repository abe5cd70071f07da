"""The turbulence that blades shed: as k and ε for a closure that models it, or as gusts in the load."""

import math
import zlib

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.disk import GUST_SHAPES
from frostfan_kernels.k_epsilon import C_MU

from ...case.fan import Fan

_EDDY_LENGTH = 0.07  # of the diameter
_STROUHAL_NUMBERS = 0.05, 0.3  # up to the one at which a jet is most easily stirred
_WAVES = 24


def shed_each_second(fan: Fan, thrust: float) -> tuple[float, float]:
    """k and ε, each times the flow that takes them up. The thrust is per unit density."""
    wake_speed = math.sqrt(2 * max(thrust, 0.0) / fan.area)
    flow = fan.area * wake_speed / 2
    energy = 1.5 * (fan.turbulence * wake_speed) ** 2
    return flow * energy, flow * C_MU**0.75 * energy**1.5 / (_EDDY_LENGTH * fan.diameter)


class GustWaves:
    """They follow from its running time alone, so every rank, and a resumed run, has the same."""

    def __init__(self, fan: Fan, density: float, seed: int) -> None:
        random = np.random.default_rng([seed, zlib.crc32(fan.name.encode())])
        # One in each of as many even bands, so that no seed stirs the jet more than another.
        shares = (np.arange(_WAVES) + random.uniform(size=(GUST_SHAPES, _WAVES))) / _WAVES
        strouhal = np.interp(shares, (0, 1), _STROUHAL_NUMBERS)
        self._frequencies = 2 * np.pi * strouhal * fan.ideal_jet_speed(density) / fan.diameter
        self._phases = random.uniform(0, 2 * np.pi, strouhal.shape)
        # The wake's speed goes as the root of the load.
        self._amplitude = 2 * fan.turbulence * math.sqrt(2 / strouhal.size)

    def at(self, time: float) -> Array:
        return np.asarray(self._amplitude * np.cos(self._frequencies * time + self._phases).sum(axis=1))
