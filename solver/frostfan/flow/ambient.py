"""The air as it starts, and as it comes in through open sides. What comes in may change in time."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Line, Scalar, X, Y, Z

from ..case.air import LAPSE_RATE, Air
from ..mesh import Mesh
from ..parallel.block import Block
from .fields import Transported

INCOMING_VAPOUR = "scalar_vapour"


class Ambient:
    """Heights are above the local ground. Maps are of the whole mesh, or one number where it is flat."""

    def __init__(self, block: Block, mesh: Mesh, air: Air, inflow_changes: bool) -> None:
        self._block = block
        self._profile = air.temperature
        self._z = mesh.z
        self._centres = mesh.z.centres
        self._heights = mesh.z.padded(mesh.z.centres)
        self._buoyancy_per_kelvin = air.buoyancy_per_kelvin
        self.changes = inflow_changes
        self.elevation: Array | float = 0.0 if mesh.elevation is None else mesh.elevation
        self.is_level = mesh.elevation is not None and air.temperature.follows == "level"
        self.temperature = self._starting_temperature()
        """At the start. Buoyancy and warming are measured from it, so it never changes."""
        self.level_temperature = self.temperature if isinstance(self.temperature, Field) else None
        """The same, where it lies level over terrain."""
        self.inflow_temperature = self._starting_temperature() if inflow_changes else self.temperature
        self.wind = [block.line(Z, part) for part in (*air.wind_at(self._heights), 0 * self._heights)]
        """It comes in at open sides."""
        self.wind_change = [block.line(Z, 0 * self._heights) for _ in (X, Y)]
        """In the step."""
        self.warming_aloft = Scalar()
        self.is_entered = [[Scalar(), Scalar()] for _ in (X, Y)]
        """Above 0 while the wind blows in at the low or the high end of that axis."""
        self.incoming: dict[str, Array] = {"warming": 0 * self._centres}
        """By layer: the wind, the warming since the start, and each of `profiles`."""
        self.profiles: dict[str, Line] = {}
        """What else processes take from the undisturbed night, by the names of the column's fields."""
        self._note_wind(air.wind_at(self._centres))

    def _starting_temperature(self) -> Line | Field:
        values = self._starting_values()
        return self._block.filled(values) if self.is_level else self._block.line(Z, values)

    def _starting_values(self) -> Array:
        if not self.is_level:
            return self._profile.potential(self._heights)
        return self.potential(self._heights[:, None, None], self._block.own_columns(np.asarray(self.elevation)))

    def add_profile(self, name: str, values: Array) -> Line:
        """From its values by layer."""
        self.incoming[name] = values
        self.profiles[name] = self._block.line(Z, self._z.padded(values))
        return self.profiles[name]

    def blows_in(self, axis: int, is_high: bool) -> bool:
        """Through the side at that end of the axis."""
        return axis != Z and self.is_entered[axis][is_high].value > 0

    def _note_wind(self, wind: Sequence[Array] | Array) -> None:
        for name, part, (low, high) in zip("uv", wind, self.is_entered, strict=True):
            self.incoming[name] = part
            low.value = float(part.mean() > 0)
            high.value = float(part.mean() < 0)

    def change_wind(self, wind: Sequence[Array], change: Sequence[Array]) -> None:
        """To its east and north parts by layer, which have changed by so much in the step. It may turn."""
        for lines, parts in ((self.wind[:Z], wind), (self.wind_change, change)):
            for line, part in zip(lines, parts, strict=True):
                self._block.refill(line, self._z.padded(part))
        self._note_wind(wind)

    def change_profiles(self, profiles: Mapping[str, Array]) -> None:
        for name, line in self.profiles.items():
            self.incoming[name] = profiles[name]
            self._block.refill(line, self._z.padded(profiles[name]))

    def wave_speed(self) -> float:
        """Of the deepest gravity wave under the lid, in the air that comes in."""
        z = self._z
        potential = self._profile.potential(z.faces) + np.interp(z.faces, z.centres, self.incoming["warming"])
        return float(np.sqrt(self._buoyancy_per_kelvin * np.maximum(np.diff(potential), 0.0) * z.widths).sum() / np.pi)

    def change_temperature(self, warming: Array, carried: Transported) -> None:
        """Of what comes in, by so much since the start in each layer."""
        if not self.changes:
            raise ValueError("no side takes its heat from upstream")
        self.incoming["warming"] = warming
        self.warming_aloft.value = float(warming[-1])
        change = self._z.padded(warming)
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
