"""Conditions in the jet's own units: the numbers that a footprint's shape is a function of."""

import math
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

from .conditions import Conditions
from .settling import cooling, cooling_by_the_leaves

_DRAINING = 300.0  # s for which cold air gains speed down a slope
_STILL = 0.5  # a drift's Froude number under which the footprint is nearly round
_PIERCING = 6.0  # the jet's, past which it mixes the crop's air through


@dataclass(frozen=True)
class Scaled:
    inversion: float
    """In K, once the night without fans has settled."""
    length: float
    """(thrust / ρg′)^⅓, in which the cold air's weight stops the jet."""
    heading: float
    """The bearing that the drift goes to, in radians."""
    turning: int
    drifting: float
    """From 0 in still air to 1."""
    features: Array

    @staticmethod
    def of(conditions: Conditions, settling: Array) -> "Scaled":
        around = conditions.around
        hub = conditions.hub_height
        cooled = cooling(conditions, settling)
        inversion = conditions.inversion + cooled
        gravity = conditions.buoyancy * inversion
        length = (conditions.momentum / gravity) ** (1 / 3)
        wave_speed = math.sqrt(gravity * hub)
        drainage = gravity * _DRAINING * np.array(around.fall)
        east, north = conditions.wind + drainage
        froude = math.hypot(east, north) / wave_speed
        _, lower, _, aloft, far_aloft = conditions.rises
        leaves = cooling_by_the_leaves(conditions)
        by_the_leaves = leaves / (conditions.inversion + leaves)
        features = [
            # The jet.
            math.log(length / hub),
            math.tanh((length / hub) ** 1.5 / _PIERCING),
            math.log(hub / conditions.diameter),
            math.log(gravity / length),
            conditions.tilt,
            math.log(conditions.period * math.sqrt(gravity / length)),
            # The drift, which acts in one way under the speed of the inversion's waves and in another over it.
            math.tanh(froude / 0.3),
            froude / (1 + froude),
            froude**2 / (2 + froude**2),
            math.hypot(east, north) / math.sqrt(gravity * length),
            math.hypot(*drainage) / wave_speed,
            # The profile.
            (lower + cooled) / inversion,
            math.log1p(max(aloft - conditions.inversion, 0) / inversion),
            math.log1p(min(max(far_aloft - aloft, 0) / inversion, 2)),
            # The ground and the trees.
            math.log(around.roughness),
            around.crop_height / hub,
            math.sqrt(around.tree_drag),
            math.sqrt(around.tree_drag) * max(1 - 3 * by_the_leaves, 0),
            by_the_leaves,
            1 - around.crop_height / max(around.tree_height, around.crop_height),
        ]
        drifting = math.tanh(froude / _STILL)
        return Scaled(inversion, length, math.atan2(east, north), conditions.turning, drifting, np.array(features))

    def in_the_drift(self, east: Array, north: Array) -> tuple[Array, Array]:
        """The distance along it; and that to its left, or for an anticlockwise sweep to its right."""
        sine, cosine = math.sin(self.heading), math.cos(self.heading)
        return east * sine + north * cosine, self.turning * (north * sine - east * cosine)
