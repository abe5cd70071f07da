"""Places that are valid as typed, but are surely not what was meant."""

from typing import Any

import numpy as np

from ..reading.units import LENGTH, NUMBER
from .site import Origin

_NEAR = 0.1  # degrees
_SLIVER = 0.02  # of an outline's area; one traced in a GIS often has a tiny loop


def _points(value: Any, read: Any) -> Any:
    """Rows of x and y. There are none if the value is something else, of which the schema will tell."""
    rows = value if isinstance(value, list) and value and isinstance(value[0], list) else [value]
    try:
        return np.array([(read(x), read(y)) for x, y in rows])
    except (TypeError, ValueError):
        return np.empty((0, 2))


def _typed_bare(given: object) -> float:
    if not isinstance(given, str):
        raise TypeError(given)
    return NUMBER(given)


def is_in_degrees(value: Any, origin: Origin) -> bool:
    """Whether a point, or each of a list, is a bare pair that reads as the site's longitude and latitude."""
    points = _points(value, _typed_bare)
    site = np.array([origin.longitude, origin.latitude])
    is_told_apart = np.abs(site).max() > 1  # from x = y = 0
    return bool(
        len(points) and is_told_apart and any((np.abs(points - each) < _NEAR).all() for each in (site, site[::-1]))
    )


def crosses_itself(outline: Any) -> bool:
    """As one does whose corners are out of order. Its loops then run opposite ways round."""
    import shapely  # slow to load

    corners = _points(outline, LENGTH)
    if len(corners) < 4:
        return False
    polygon = shapely.Polygon(corners)
    return bool(polygon.area < (1 - _SLIVER) * shapely.make_valid(polygon).area)
