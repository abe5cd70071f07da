"""From the buds' temperature on each night to the crop that each season loses.

Arrays are indexed [..., point, night]. Each point stands for an equal part of the field.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.crops import share_killed

_LEAST_KILL = 0.005  # of the buds at the coldest point, for a night to count


@dataclass(frozen=True)
class Crop:
    nights: Any
    """In order, with `season`, `kills_10` and `kills_90`."""
    points: Array
    buds: Array
    """Their temperature without protection."""
    years: list[int]
    needed: float

    def of_nights(self, which: Array) -> "Crop":
        return Crop(self.nights[which], self.points, self.buds[:, which], self.years, self.needed)

    def on_harmful_nights(self) -> "Crop":
        return self.of_nights(self.killed().max(axis=0) >= _LEAST_KILL)

    def in_harmful_seasons(self) -> "Crop":
        """No warming changes the others' crop."""
        harmful = np.compress(self.losses() > 0, self.years)
        return self.of_nights(self.nights["season"].isin(harmful).to_numpy())

    @cached_property
    def _critical(self) -> tuple[Array, Array]:
        return self.nights["kills_10"].to_numpy(float), self.nights["kills_90"].to_numpy(float)

    @cached_property
    def _seasons(self) -> Array:
        """[night, season], 1 where it is that season's."""
        return np.asarray(np.equal.outer(self.nights["season"].to_numpy(), self.years), float)

    def killed(self, gain: Array | float = 0.0) -> Array:
        """Of the buds that the night finds alive."""
        return share_killed(self.buds + gain, *self._critical)

    def lost(self, killed: Array) -> Array:
        """[..., point, season]. Survivals multiply, and the crop is full while enough buds are left."""
        survival = np.exp(np.log(np.maximum(1 - killed, 1e-30)) @ self._seasons)
        return np.asarray(np.maximum(1 - survival / self.needed, 0))

    def losses(self, gain: Array | float = 0.0) -> Array:
        """Of the whole field, in each season."""
        return np.asarray(self.lost(self.killed(gain)).mean(axis=-2))
