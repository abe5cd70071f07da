"""Values on rings round a fan, at bearings that are evenly spaced clockwise from north."""

import numpy as np

from frostfan_kernels.backends import Array


def between_rings(values: Array, radii: Array, east: Array, north: Array) -> Array:
    """Of [ring, bearing, ...], in their own precision. Past the first and the last ring, that ring's hold."""
    bearings = values.shape[1]
    ring = np.interp(np.hypot(east, north), radii, np.arange(len(radii)))
    bearing = np.arctan2(east, north) / (2 * np.pi) * bearings + bearings
    inner = np.minimum(ring.astype(int), len(radii) - 2)
    before = bearing.astype(int)
    shape = ring.shape + (1,) * (values.ndim - 2)
    outward = (ring - inner).reshape(shape).astype(values.dtype)
    onward = (bearing - before).reshape(shape).astype(values.dtype)

    def along(rings: Array) -> Array:
        first, second = (values[rings, each % bearings] for each in (before, before + 1))
        return np.asarray(first + onward * (second - first))

    return np.asarray((1 - outward) * along(inner) + outward * along(inner + 1))
