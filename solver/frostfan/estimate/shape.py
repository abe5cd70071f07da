"""A footprint's shape: the sum of two mounds, a core that the jet mixes and a skirt that spreads from it.

Each is round in still air. A drift shifts it, and draws it out into a plume.
"""

import numpy as np

from frostfan_kernels.backends import Array

# For each mound: the logarithms of its height, radius and steepness; and what a drift does to it.
_MOUND = ("height", "radius", "steepness", "along", "across", "upwind", "downwind", "width", "flare", "skew")
USUAL = np.array(
    [[-0.6, 0.5, 1.3, 0.3, 0, -0.2, 0.3, 0, -1.5, 0], [-1.6, 1.2, 1.0, 0.3, 0, -0.7, 1, -0.3, -0.5, 0]]
).ravel()
"""Where a fit starts."""
_ROUND = 3  # the parameters that act in still air too
_FLARE = _MOUND.index("flare")


def shape(parameters: Array, drifting: float, along: Array, across: Array) -> Array:
    """The warming over the inversion, at distances in jet lengths. Further axes of the parameters broadcast."""
    total = 0.0 * along
    for own in np.split(parameters, 2):
        height, radius, steepness = np.exp(own[:_ROUND])
        shift, aside, upwind, downwind, width, _, skew = drifting * own[_ROUND:]
        x = along / radius - shift
        y = across / radius - aside - skew * x
        beyond = np.maximum(x, 0)
        spread = np.exp(2 * width) + drifting * np.exp(own[_FLARE]) * beyond
        squared = (beyond / np.exp(downwind)) ** 2 + ((x - beyond) / np.exp(upwind)) ** 2 + y**2 / spread
        total = total + height / (1 + squared ** (steepness / 2))
    return np.asarray(total)
