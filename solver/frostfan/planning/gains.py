"""What fans add to the buds' temperature, at each point of the field on each night.

sums.js does the same sums, from the same table.
"""

from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

from ..estimate.combining import Combination
from ..estimate.rings import between_rings

RING = 12.5  # m
RINGS = 41
RADII = RING * np.arange(RINGS)
BEARINGS = 36


@dataclass(frozen=True)
class Gains:
    table: Array
    """[ring, bearing, night]: one fan's terms for the `combination`. Those of the last ring are 0."""
    scales: Array
    """For each night, the kelvins that the buds gain from a share of 1."""
    most: Array
    points: Array
    combination: Combination

    def of_one(self, place: Array) -> Array:
        """The terms of a fan that stands there, [point, night]."""
        return between_rings(self.table, RADII, *(self.points - place).T)

    def summed(self, layout: Array) -> Array:
        return np.asarray(sum(map(self.of_one, layout), np.zeros((len(self.points), len(self.scales)), np.float32)))

    def of_sum(self, summed: Array, factor: float = 1.0) -> Array:
        """In K. The factor is for the model's error."""
        return np.asarray(np.minimum(factor * self.scales * self.combination.share(summed), self.most))

    def of(self, layout: Array) -> Array:
        return self.of_sum(self.summed(layout))
