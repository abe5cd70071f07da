"""The air as it starts, and as it comes in through open sides."""

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Line, Z

from ..case.air import LAPSE_RATE, Air
from ..mesh import Mesh
from ..parallel.block import Block


class Ambient:
    """Heights are above the local ground. Maps are of the whole mesh, or one number where it is flat."""

    def __init__(self, block: Block, mesh: Mesh, air: Air) -> None:
        self._profile, self._centres, heights = air.temperature, mesh.z.centres, mesh.z.padded(mesh.z.centres)
        self.elevation: Array | float = 0.0 if mesh.elevation is None else mesh.elevation
        self.is_level = mesh.elevation is not None and air.temperature.follows == "level"
        self.wind = [block.line(Z, part) for part in (*air.wind_at(heights), 0 * heights)]
        self._block, self._by_layer = block, self._profile.potential(heights)
        self.temperature: Line | Field = block.line(Z, self._by_layer)
        if mesh.elevation is not None and self.is_level:
            self.temperature = block.filled(self.potential(heights[:, None, None], block.own_columns(mesh.elevation)))

    def temperature_field(self) -> Field:
        """For sampling at any point, which a line does not allow."""
        return self.temperature if isinstance(self.temperature, Field) else self._block.profile(self._by_layer)

    def potential(self, heights: ArrayLike, elevation: ArrayLike) -> Array:
        return self._profile.potential(np.add(heights, elevation) if self.is_level else heights)

    def on_mesh(self, heights: ArrayLike, elevation: ArrayLike) -> Array:
        """The potential temperature as the cells hold it: linear between their centres."""
        position = np.interp(np.asarray(heights, float), self._centres, np.arange(len(self._centres)))
        below = np.minimum(np.asarray(position).astype(int), len(self._centres) - 2)
        low, high = (self.potential(self._centres[layer], elevation) for layer in (below, below + 1))
        return np.asarray(low + (position - below) * (high - low))

    def reading(self, height: float) -> Array:
        """The map of what a thermometer reads at the start."""
        return np.asarray(self.on_mesh(height, self.elevation) - LAPSE_RATE * (height + self.elevation))
