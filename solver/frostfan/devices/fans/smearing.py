"""The flow through a real rotor, from that through its smeared disk."""

import math

import numpy as np


def effective_area(radius: float, edge: float) -> float:
    """Of a sharp disk that would give the air as much power for its thrust (Shapiro, Gayme and Meneveau 2019).

    That is (∫ w dA)² / ∫ w² dA, for the load w that falls to 0 over the soft edge.
    """
    radii = (np.arange(2000) + 0.5) / 2000 * (radius + edge / 2)
    rings = 2 * np.pi * radii * (radii[1] - radii[0])
    load = np.clip(0.5 + (radius - radii) / edge, 0.0, 1.0)
    return float((load @ rings) ** 2 / (load**2 @ rings))


def rotor_speed(disk_speed: float, thrust: float, smeared_area: float, rotor_area: float) -> float:
    """By momentum theory, U (U − V) = thrust / 2A for air that comes on at V. The thrust is per unit density.

    The smeared disk's speed gives V, and the same V gives the rotor's speed.
    """
    if disk_speed <= 0 or thrust <= 0:
        return disk_speed
    oncoming = disk_speed - thrust / (2 * smeared_area * disk_speed)
    return oncoming / 2 + math.sqrt(oncoming**2 / 4 + thrust / (2 * rotor_area))
