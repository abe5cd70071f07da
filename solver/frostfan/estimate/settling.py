"""How far the air at crop height cools without fans, by the time that a run's means are taken.

A starting profile is not one that the leaves and the wind keep, and the fan draws on the inversion that they leave.
"""

import math

import numpy as np

from frostfan_kernels.backends import Array

from .conditions import Conditions

_MIDDLE = 900.0  # s, of the time that the means cover
_DEPTH = 8.0  # m of air that share the leaves' loss
_SPARSE = 0.05  # the drag of trees that only half shelter the ground, or so
_MOST_WARMING = 0.5  # of the inversion
USUAL_SETTLING = np.array([1.0, 0.1, 10.0, 3.0, 0.3, 3.0, 0.1])
"""Where a fit of its constants starts."""


def cooling_by_the_leaves(conditions: Conditions) -> float:
    """In K, were they to go on as they start."""
    return conditions.leaf_cooling * _MIDDLE / _DEPTH


def cooling(conditions: Conditions, constants: Array) -> float:
    """In K. Leaves cool the air. A drift lifts the cold of bare ground into it, and among trees brings warmth down."""
    of_leaves, with_cold_ground, saturation, venting, of_ground, blowing_away, of_trees = constants
    leaves = cooling_by_the_leaves(conditions)
    ground = -conditions.rises[0]
    wave_speed = math.sqrt(conditions.buoyancy * (conditions.inversion + leaves) * conditions.hub_height)
    froude = math.hypot(*conditions.wind) / wave_speed
    stirring = froude**2 / (1 + froude**2)
    bare = math.exp(-conditions.around.tree_drag / _SPARSE)
    radiated = of_leaves * leaves * (1 + with_cold_ground * ground) / (1 + leaves / saturation)
    lifted = bare * of_ground * ground * stirring / (1 + (froude / blowing_away) ** 2)
    brought_down = (1 - bare) * of_trees * conditions.inversion * stirring
    total = radiated / (1 + (froude / venting) ** 2) + lifted - brought_down
    return float(max(total, -_MOST_WARMING * conditions.inversion))
