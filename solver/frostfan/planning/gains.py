"""What fans add to the buds' temperature, at each point of the field on each night.

sums.js does the same sums, from the same table.
"""

from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

from ..estimate.combining import Combination

RING = 12.5  # m
RINGS = 41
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
        east, north = (self.points - place).T
        ring = np.minimum(np.hypot(east, north) / RING, RINGS - 1)
        bearing = np.arctan2(east, north) / (2 * np.pi) * BEARINGS + BEARINGS
        inner = np.minimum(ring.astype(int), RINGS - 2)
        before = bearing.astype(int)
        outward = (ring - inner)[:, None].astype(np.float32)
        onward = (bearing - before)[:, None].astype(np.float32)

        def along(rings: Array) -> Array:
            first, second = (self.table[rings, each % BEARINGS] for each in (before, before + 1))
            return np.asarray(first + onward * (second - first))

        return np.asarray((1 - outward) * along(inner) + outward * along(inner + 1))

    def summed(self, layout: Array) -> Array:
        return np.asarray(sum(map(self.of_one, layout), np.zeros((len(self.points), len(self.scales)), np.float32)))

    def of_sum(self, summed: Array, factor: float = 1.0) -> Array:
        """In K. The factor is for the model's error."""
        return np.asarray(np.minimum(factor * self.scales * self.combination.share(summed), self.most))

    def of(self, layout: Array) -> Array:
        return self.of_sum(self.summed(layout))
