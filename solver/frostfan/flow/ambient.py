"""The air as it starts, and as it comes in through open sides. What comes in may change in time."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Line, X, Y, Z

from ..case.air import LAPSE_RATE, Air
from ..mesh import Mesh
from ..parallel.block import Block
from .fields import Transported


class Ambient:
    """Heights are above the local ground. Maps are of the whole mesh, or one number where it is flat."""

    def __init__(self, block: Block, mesh: Mesh, air: Air, inflow_changes: bool) -> None:
        self._block = block
        self._profile = air.temperature
        self._centres = mesh.z.centres
        self._heights = mesh.z.padded(mesh.z.centres)
        self._mean_wind = [float(part.mean()) for part in air.wind_at(mesh.z.centres)]
        self.elevation: Array | float = 0.0 if mesh.elevation is None else mesh.elevation
        self.is_level = mesh.elevation is not None and air.temperature.follows == "level"
        self.temperature = self._starting_temperature()
        """At the start. Buoyancy and warming are measured from it, so it never changes."""
        self.level_temperature = self.temperature if isinstance(self.temperature, Field) else None
        """The same, where it lies level over terrain."""
        self.inflow_temperature = self._starting_temperature() if inflow_changes else self.temperature
        self.wind = [block.line(Z, part) for part in (*air.wind_at(self._heights), 0 * self._heights)]
        """It comes in at open sides."""
        self.eddies: dict[str, Line] = {}
        """What a closure takes from the undisturbed wind. It enters them here, by the names of the column's fields."""

    def _starting_temperature(self) -> Line | Field:
        values = self._starting_values()
        return self._block.filled(values) if self.is_level else self._block.line(Z, values)

    def _starting_values(self) -> Array:
        if not self.is_level:
            return self._profile.potential(self._heights)
        return self.potential(self._heights[:, None, None], self._block.own_columns(np.asarray(self.elevation)))

    def blows_in(self, axis: int, is_high: bool) -> bool:
        """Through the side at that end of the axis."""
        return axis != Z and (-1 if is_high else 1) * self._mean_wind[axis] > 0

    def change_wind(self, wind_at: Callable[[Array], Sequence[Array]]) -> None:
        """To its east and north parts by height. Which sides let it in is settled at set-up."""
        for axis, part in zip((X, Y), wind_at(self._heights), strict=True):
            if self._has_turned(axis, part):
                raise ValueError("the wind cannot turn to come in through another side")
            self._block.refill(self.wind[axis], part)

    def _has_turned(self, axis: int, part: Array) -> bool:
        return bool(part.mean() * self._mean_wind[axis] < 0)

    def without_turning(self, axis: int, part: Array) -> Array:
        """That part of a wind, less its mean if `change_wind` would refuse it."""
        return part - (1 + 1e-9) * part.mean() if self._has_turned(axis, part) else part

    def change_eddies(self, profiles: Mapping[str, Callable[[Array], Array]]) -> None:
        for name, line in self.eddies.items():
            self._block.refill(line, profiles[name](self._heights))

    def change_temperature(self, change_at: Callable[[Array], Array], carried: Transported) -> None:
        """Of what comes in, by so much since the start at each height."""
        if self.inflow_temperature is self.temperature:
            raise ValueError("no side takes its heat from upstream")
        change = change_at(self._heights)
        values = self._starting_values() + (change[:, None, None] if self.is_level else change)
        self._block.refill(self.inflow_temperature, values)
        grounds = np.array([np.min(self.elevation), np.max(self.elevation)])[:, None]
        extremes = self.potential(self._heights, grounds) + change
        carried.allow(extremes.min(), extremes.max())

    def temperature_field(self) -> Field:
        """For sampling at any point, which a line does not allow."""
        return self.level_temperature or self._block.profile(self._starting_values())

    def potential(self, heights: ArrayLike, elevation: ArrayLike) -> Array:
        return self._profile.potential(np.add(heights, elevation) if self.is_level else heights)

    def on_mesh(self, heights: ArrayLike, elevation: ArrayLike) -> Array:
        """The potential temperature as the cells hold it: linear between their centres."""
        position = np.interp(np.asarray(heights, float), self._centres, np.arange(len(self._centres)))
        below = np.minimum(np.asarray(position).astype(int), len(self._centres) - 2)
        low = self.potential(self._centres[below], elevation)
        high = self.potential(self._centres[below + 1], elevation)
        return np.asarray(low + (position - below) * (high - low))

    def reading(self, height: float) -> Array:
        """The map of what a thermometer reads at the start."""
        return np.asarray(self.on_mesh(height, self.elevation) - LAPSE_RATE * (height + self.elevation))
