"""Lift and drag of a blade section at every angle of attack. Angles are in radians."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

ANGLES = np.radians(np.linspace(-180, 180, 1441))
"""Where a section's coefficients are tabulated."""

_REVERSED_LIFT = 0.7  # of the lift with the rounded edge first


@dataclass(frozen=True)
class Polar:
    """As measured or computed, from a negative angle to a positive one."""

    reynolds: float
    angles: Array
    lift: Array
    drag: Array

    def all_round(self, aspect_ratio: float) -> Array:
        """Lift and drag on `ANGLES`. Past each end of the polar, Viterna and Corrigan's (1982) curves hold."""
        backward = np.abs(ANGLES) > np.pi / 2
        angles = np.where(backward, np.sign(ANGLES) * np.pi - ANGLES, ANGLES)
        table = np.array([np.interp(angles, self.angles, values) for values in (self.lift, self.drag)])
        for end, sign in ((0, -1), (-1, 1)):
            stalled = sign * angles > sign * self.angles[end]
            table[:, stalled] = _viterna(
                angles[stalled], self.angles[end], self.lift[end], self.drag[end], aspect_ratio
            )
        table[0, backward] *= -_REVERSED_LIFT
        return table


def _viterna(angles: Array, last: float, lift: float, drag: float, aspect_ratio: float) -> Array:
    """From the polar's last point to a flat plate across the flow."""
    broadside = 1.11 + 0.018 * min(aspect_ratio, 50)
    sin = np.sin(angles)
    cos = np.cos(angles)
    extra_lift = (lift - broadside * np.sin(last) * np.cos(last)) * np.sin(last) / np.cos(last) ** 2
    extra_drag = (drag - broadside * np.sin(last) ** 2) / np.cos(last)
    return np.array([broadside * sin * cos + extra_lift * cos**2 / sin, broadside * sin**2 + extra_drag * cos])


def section_table(polars: Sequence[Polar], reynolds: float, aspect_ratio: float) -> Array:
    """Between polars it is linear in the logarithm of the Reynolds number; beyond them, the nearest."""
    ordered = sorted(polars, key=lambda polar: polar.reynolds)
    known = np.log([polar.reynolds for polar in ordered])
    shares = [np.interp(np.log(reynolds), known, unit) for unit in np.eye(len(ordered))]
    tables = [share * polar.all_round(aspect_ratio) for share, polar in zip(shares, ordered, strict=True) if share]
    return np.asarray(np.sum(tables, axis=0))
