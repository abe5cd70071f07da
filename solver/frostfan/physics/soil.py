"""The ground's own temperature, from its long-wave loss, the air above and the soil beneath."""

import numpy as np

from frostfan_kernels import ground as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Scalar, X, Y, Z

from ..case.air import Air
from ..case.boundaries import Soil
from ..flow.state import Flow
from ..parallel.halo import Bounded, Halo

LAYERS = 0.004 * 2.0 ** np.arange(8)
"""Their depths in m, 1 m in all. A night's cooling reaches about a third of the way down."""
_DAMPING_DEPTH = 0.1  # m, over which the starting temperature passes to the deep one


class EnergyBalance:
    """The ghost columns on the low sides are advanced too, as the ground's drag needs them."""

    def __init__(
        self, flow: Flow, air: Air, soil: Soil, starting: Array, sky_share: Array | float, exchange: Field
    ) -> None:
        block, depths = flow.block, np.append(0, np.cumsum(LAYERS) - LAYERS / 2)
        surface = np.broadcast_to(starting, flow.mesh.cell_areas.shape)
        deep = surface if soil.temperature is None else soil.temperature
        planes = [
            block.filled(block.own_columns(deep + (surface - deep) * np.exp(-d / _DAMPING_DEPTH))) for d in depths
        ]
        self.skin, self.state = planes[0], {f"soil_{number}": plane for number, plane in enumerate(planes)}
        resistances = np.diff(depths) / soil.conductivity
        resistances[0] += 1 / (soil.cover or np.inf)
        capacities, conductances = (
            [Scalar(v) for v in each] for each in (soil.heat_capacity * LAYERS, 1 / resistances)
        )
        self._duration = Scalar()
        assert air.sky
        call = kernels.balance_ground(
            kernels.Soil(planes, capacities, conductances, Scalar(soil.emissivity)),
            Scalar(air.sky),
            block.uniform_or_plane(sky_share),
            flow.temperature.value,
            exchange,
            Scalar(air.heat_capacity),
            self._duration,
        )
        balance = block.bind(call, block.box.with_range(Z, 0, 1).grown(X, 1, 0).grown(Y, 1, 0))
        self._advance = block.backend.chain([flow.halo(flow.temperature.value), balance])
        self.fill_halo = Halo(block, list(map(Bounded, planes)), corners=True)

    def advance(self, duration: float) -> None:
        self._duration.value = duration
        self._advance()
