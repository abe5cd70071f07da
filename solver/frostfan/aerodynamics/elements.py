"""Blade-element momentum theory, in a form that holds in still air.

The unknown is the inflow angle φ, not an induction factor, so nothing is divided by the wind. The
induced velocity is at right angles to the flow that the blade meets. With φ0 the angle of the
undisturbed flow, an annulus's momentum and the blades' circulation then agree where

    4π r F sin(φ − φ0) |sin φ| = ½ B c cl cos(φ − φ0),

with F Prandtl's tip loss. The two sides always cross between φ0 − 90° and φ0 + 90°.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array

from .airfoil import ANGLES

_HALVINGS = 14  # then one secant step


@dataclass(frozen=True)
class Elements:
    """A rotor cut into annuli. Arrays of flow or load have the annuli along their last axis."""

    blades: int
    edges: Array
    chord: Array
    pitch: Array  # of the chord line from the rotor's plane, in radians
    sections: Array  # [annulus, lift or drag, angle]
    rotor_speed: float  # rad/s
    tip_loss: bool

    @property
    def radii(self) -> Array:
        return np.asarray((self.edges[1:] + self.edges[:-1]) / 2)

    def loads(self, inflow: ArrayLike, swirl: ArrayLike = 0.0) -> tuple[Array, Array]:
        """Each annulus's thrust and torque per unit density, were the flow the same all round it.

        `inflow` along the axis and `swirl` with the blades are the speeds without the rotor's own induction.
        """
        radii = self.radii
        across = self.rotor_speed * radii - np.asarray(swirl)
        undisturbed = np.arctan2(inflow, across)
        angle = self._inflow_angle(undisturbed)
        lift, drag = self._coefficients(angle)
        speed = np.hypot(inflow, across) * np.cos(angle - undisturbed)
        force = 0.5 * speed**2 * self.blades * self.chord * np.diff(self.edges)
        sin = np.sin(angle)
        cos = np.cos(angle)
        return force * (lift * cos - drag * sin), force * (lift * sin + drag * cos) * radii

    def _coefficients(self, inflow_angle: Array) -> Array:
        position = (self.pitch - inflow_angle + np.pi) % (2 * np.pi) / (ANGLES[1] - ANGLES[0])
        below = np.minimum(position.astype(int), len(ANGLES) - 2)
        annuli = np.arange(len(self.chord))
        low, high = (np.moveaxis(self.sections[annuli, :, index], -1, 0) for index in (below, below + 1))
        return np.asarray(low + (position - below) * (high - low))

    def _inflow_angle(self, undisturbed: Array) -> Array:
        radii = self.radii
        to_tip = self.blades / 2 * (self.edges[-1] - radii) / radii

        def excess(angle: Array) -> Array:
            sin = np.abs(np.sin(angle)) + 1e-12
            kept = 2 / np.pi * np.arccos(np.exp(-to_tip / sin)) if self.tip_loss else 1.0
            circulation = 0.5 * self.blades * self.chord * self._coefficients(angle)[0] * np.cos(angle - undisturbed)
            return np.asarray(4 * np.pi * radii * kept * np.sin(angle - undisturbed) * sin - circulation)

        low = undisturbed - np.pi / 2
        width = np.pi
        for _ in range(_HALVINGS):
            width /= 2
            low = np.where(excess(low + width) < 0, low + width, low)
        below = excess(low)
        above = excess(low + width)
        return np.asarray(low + width * np.clip(-below / np.maximum(above - below, 1e-300), 0, 1))
