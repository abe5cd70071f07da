"""The ground's own temperature, from its long-wave loss, the air above and the soil beneath."""

import math

import numpy as np

from frostfan_kernels import ground as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Sampled, Scalar, X, Y, Z
from frostfan_kernels.moisture import Dew

from ..case.air import Air
from ..case.boundaries import Soil
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from ..parallel.halo import Bounded, Halo

LAYERS = 0.004 * 2.0 ** np.arange(8)
"""Their depths in m, 1 m in all. A night's cooling reaches about a third of the way down."""
SOIL_PLANES = tuple(f"soil_{number}" for number in range(1 + len(LAYERS)))  # the skin first
DEW_PLANES = ("ground_water", "ground_deposit")
_DEPTHS = np.append(0, np.cumsum(LAYERS) - LAYERS / 2)  # of those planes
_DAMPING_DEPTH = 0.1  # m, over which the starting temperature passes to the deep one


def starting_profile(soil: Soil, surface: Array, air: Air, begins: float) -> list[Array]:
    """For each plane, at the time on a record's clock when the run or its spin-up `begins`."""
    if soil.temperature is not None:
        return [soil.temperature + (surface - soil.temperature) * np.exp(-depth / _DAMPING_DEPTH) for depth in _DEPTHS]
    return [surface + _kept_warmth(soil, air, begins, depth) for depth in _DEPTHS]


def _kept_warmth(soil: Soil, air: Air, begins: float, depth: float) -> float:
    """Over the surface's, as a record's earlier cooling has not yet come down. Else the night would hang on its start.

    Each fall of the lowest thermometer is taken as a step at the surface of a deep solid.
    """
    if not air.record:
        return 0.0
    times = np.array([*(time for time in air.record.times if time < begins), begins])
    falls = -np.diff(np.interp(times, air.record.times, air.record.temperatures[0]))
    ages = begins - (times[1:] + times[:-1]) / 2
    reaches = 2 * np.sqrt(ages * soil.conductivity / soil.heat_capacity)
    return float(sum(fall * math.erf(depth / reach) for fall, reach in zip(falls, reaches, strict=True)))


class EnergyBalance:
    """The nearest ghost columns are advanced too, as the ground's drag needs them."""

    def __init__(
        self,
        subdomain: Subdomain,
        halos: Halos,
        air_temperature: Field,
        air: Air,
        soil: Soil,
        profile: list[Array],
        radiation: Sampled,
        exchange: Field,
        dew: Dew | None,
        sprinkled: Field | None,
    ) -> None:
        block = subdomain.block
        planes = [block.filled(block.own_columns(values)) for values in profile]
        self.skin = planes[0]
        self.state = dict(zip(SOIL_PLANES, planes, strict=True))
        if dew:
            self.state |= dict(zip(DEW_PLANES, (dew.water, dew.deposit), strict=True))
        resistances = np.diff(_DEPTHS) / soil.conductivity
        resistances[0] += 1 / (soil.cover or np.inf)
        capacities = [Scalar(each) for each in soil.heat_capacity * LAYERS]
        conductances = [Scalar(each) for each in 1 / resistances]
        self._duration = Scalar()
        call = kernels.balance_ground(
            kernels.Soil(planes, capacities, conductances, Scalar(soil.emissivity)),
            radiation,
            air_temperature,
            exchange,
            Scalar(air.heat_capacity),
            self._duration,
            dew,
            sprinkled,
        )
        balance = block.bind(call, block.box.with_range(Z, 0, 1).grown(X, 1, 1).grown(Y, 1, 1))
        self._advance = block.backend.chain([halos.of(air_temperature, *([dew.vapour] if dew else [])), balance])
        self.fill_halo = Halo(block, list(map(Bounded, self.state.values())), corners=True)

    def advance(self, duration: float) -> None:
        self._duration.value = duration
        self._advance()
