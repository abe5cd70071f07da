"""Conditions in the jet's own units: the numbers that a footprint's shape is a function of."""

import math
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

from .conditions import Conditions

_MIDDLE = 900.0  # s, of the time that the means cover
_COOLED_DEPTH = 8.0  # m of air that share the leaves' loss, in the table's runs without fans
_DRAINING = 300.0  # s for which cold air gains speed down a slope
_STILL = 0.3  # a drift's Froude number under which the footprint is nearly round


@dataclass(frozen=True)
class Scaled:
    inversion: float
    """In K, with what the leaves add to it."""
    length: float
    """(thrust / ρg′)^⅓, in which the cold air's weight stops the jet."""
    heading: float
    """The bearing that the drift goes to, in radians."""
    turning: int
    drifting: float
    """From 0 in still air to 1."""
    features: Array

    @staticmethod
    def of(conditions: Conditions) -> "Scaled":
        around = conditions.around
        hub = conditions.hub_height
        cooled = conditions.leaf_cooling * _MIDDLE / _COOLED_DEPTH
        inversion = conditions.inversion + cooled
        gravity = conditions.buoyancy * inversion
        length = (conditions.momentum / gravity) ** (1 / 3)
        wave_speed = math.sqrt(gravity * hub)
        drainage = gravity * _DRAINING * np.array(around.fall)
        east, north = conditions.wind + drainage
        froude = math.hypot(east, north) / wave_speed
        ground, lower, _, aloft, far_aloft = conditions.rises
        features = [
            math.log(length / hub),
            math.log(hub / conditions.diameter),
            math.log(hub),
            conditions.tilt,
            math.log(conditions.period * math.sqrt(gravity / length)),
            math.log1p(froude / _STILL),
            math.hypot(east, north) / math.sqrt(gravity * length),
            math.tanh(froude / _STILL),
            (lower + cooled) / inversion,
            math.log1p(max(aloft - conditions.inversion, 0) / inversion),
            math.log1p(min(max(far_aloft - aloft, 0) / inversion, 2)),
            min(-ground / inversion, 2),
            math.sqrt(around.tree_drag),
            around.tree_height / hub,
            cooled / inversion,
            around.crop_height / hub,
            math.log(around.roughness),
            math.hypot(*drainage) / wave_speed,
        ]
        drifting = math.tanh(froude / _STILL)
        return Scaled(inversion, length, math.atan2(east, north), conditions.turning, drifting, np.array(features))

    def in_the_drift(self, east: Array, north: Array) -> tuple[Array, Array]:
        """The distance along it; and that to its left, or for an anticlockwise sweep to its right."""
        sine, cosine = math.sin(self.heading), math.cos(self.heading)
        return east * sine + north * cosine, self.turning * (north * sine - east * cosine)
