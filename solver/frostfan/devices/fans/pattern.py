"""Lay the loads of a rotor's annuli onto rings that the mesh can resolve."""

import numpy as np

from frostfan_kernels import disk as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Scalar

AZIMUTHS = np.arange(8) * np.pi / 4
"""Where round the disk loads are given, from the first in-plane vector toward the second."""

_RINGS = 9


class RingPattern:
    """Each load is shared between the two nearest rings, which conserves thrust and torque."""

    def __init__(self, radius: float, edge: float, smearing: float) -> None:
        self._radius = radius
        self._edge = edge
        self._depth = smearing * np.sqrt(2 * np.pi)
        self._spacing = max(edge, radius / (_RINGS - 1))
        radii = (np.arange(1000) + 0.5) * (step := (radius + edge / 2) / 1000)
        areas = self._shares(radii) * self._fading(radii) * 2 * np.pi * radii * step
        # A ring that the disk barely reaches has no load either.
        self._areas, self._moments = (np.maximum(areas @ radii**power, 1e-30) for power in (0, 2))
        push, twist, *lopsided = ([Scalar() for _ in range(_RINGS)] for _ in range(4))
        in_plane = [[Scalar() for _ in AXES] for _ in range(2)]
        self.kernel = kernels.Pattern(Scalar(1 / self._spacing), push, twist, in_plane, lopsided)

    def lay(self, radii: Array, thrust: Array, torque: Array, in_plane: Array) -> None:
        """Loads are those of whole annuli at each of `AZIMUTHS`, indexed [azimuth, annulus]."""
        shares = self._shares(radii)
        pattern = self.kernel
        pressures = shares @ thrust.mean(axis=0) / self._areas
        twist = shares @ torque.mean(axis=0) / self._moments
        moments = (shares @ (radii * (part(AZIMUTHS) @ thrust)) / len(AZIMUTHS) for part in (np.cos, np.sin))
        parts = np.array([pressures, twist, *(2 * moment / self._moments for moment in moments)]) / self._depth
        scalars = [pattern.push, pattern.twist, *pattern.lopsided, *pattern.in_plane]
        for row, values in zip(scalars, [*parts, *in_plane], strict=True):
            for scalar, value in zip(row, values, strict=True):
                scalar.value = value

    def pressure_jump(self, radii: Array, thrust: Array) -> Array:
        """Per unit density, that these annuli's thrusts give at their radii once they are smeared."""
        shares = self._shares(radii)
        return np.asarray((shares @ thrust / self._areas) @ shares * self._fading(radii))

    def _shares(self, radii: Array) -> Array:
        return np.asarray(
            np.maximum(1 - np.abs(np.minimum(radii / self._spacing, _RINGS - 1) - np.arange(_RINGS)[:, None]), 0)
        )

    def _fading(self, radii: Array) -> Array:
        return np.asarray(np.clip(0.5 + (self._radius - radii) / self._edge, 0, 1))
