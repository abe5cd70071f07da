"""The fans' noise at the houses, by the A-weighted method of ISO 9613-2 over porous ground."""

from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

from .schema import PlanFile

EAR = 1.5  # m
ABSORPTION = 1.45e-3  # dB/m: at 500 Hz, 0 °C and 90% humidity


def attenuation(distance: Array, source: float) -> Array:
    """In dB, from a source at that height, over distances along the ground."""
    slant_squared = distance**2 + (source - EAR) ** 2
    slant = np.sqrt(slant_squared)
    ground = np.maximum(4.8 - (source + EAR) * (17 + 300 / slant) / slant, 0)
    reflection = 10 * np.log10(1 + slant_squared / (distance**2 + (source + EAR) ** 2))
    return np.asarray(20 * np.log10(slant) + 11 + ABSORPTION * slant + ground - reflection)


@dataclass(frozen=True)
class Neighbours:
    names: list[str]
    places: Array
    limits: Array
    sound_power: float  # with any penalty
    hub_height: float

    @staticmethod
    def of(plan: PlanFile, hub_height: float) -> "Neighbours":
        return Neighbours(
            names=[house.name or f"house {number}" for number, house in enumerate(plan.houses, 1)],
            places=np.reshape([house.position for house in plan.houses], (-1, 2)),
            limits=np.array([plan.noise.limit if house.limit is None else house.limit for house in plan.houses]),
            sound_power=plan.noise.sound_power + plan.noise.penalty,
            hub_height=hub_height,
        )

    def levels(self, layouts: Array) -> Array:
        """In dBA, [..., house], of fans at [..., fan, (x, y)]."""
        distances = np.linalg.norm(layouts[..., None, :] - self.places, axis=-1)
        energies = 10 ** ((self.sound_power - attenuation(distances, self.hub_height)) / 10)
        return np.asarray(10 * np.log10(energies.sum(axis=-2)))

    def excess(self, layouts: Array) -> Array:
        """The decibels over their limits, of all the houses together."""
        return np.asarray(np.maximum(self.levels(layouts) - self.limits, 0).sum(axis=-1))
