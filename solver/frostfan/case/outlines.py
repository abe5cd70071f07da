"""A case's outlines as polygons."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import shapely
import shapely.affinity
from numpy.typing import ArrayLike, NDArray

from .schema import Case
from .site import Obstacle, Windbreak

_MOST_COPIES = 30  # along each axis

Corners = Sequence[tuple[float, float]]


def polygon_of(outline: Corners, holes: Sequence[Corners] = ()) -> Any:
    """An outline that crosses itself encloses each of its loops."""
    return shapely.make_valid(shapely.Polygon(outline, holes))


def shape_of(obstacle: Obstacle) -> Any:
    return polygon_of(obstacle.outline, obstacle.holes) if obstacle.outline else shapely.LineString(obstacle.line)


def strip_of(hedge: Windbreak) -> Any:
    return shapely.LineString(hedge.line).buffer(hedge.width / 2, cap_style="flat")


def is_in_a_building(obstacles: Sequence[Obstacle], points: ArrayLike, height: float = 0.0) -> NDArray[np.bool_]:
    """For rows of x and y."""
    buildings = shapely.union_all([shape_of(each) for each in obstacles if each.outline and each.height > height])
    return np.asarray(shapely.contains_xy(buildings, *np.reshape(points, (-1, 2)).T))


@dataclass(frozen=True)
class Plot:
    """The ground under the domain. What crosses a periodic side comes in again at the other."""

    spans: tuple[tuple[float, float], tuple[float, float]]
    periodic: tuple[bool, bool]

    @staticmethod
    def of(case: Case) -> "Plot":
        return Plot((case.domain.x, case.domain.y), (case.boundaries.is_periodic(0), case.boundaries.is_periodic(1)))

    def wrapped(self, shape: Any) -> Any:
        """The shape, with every copy of it that reaches the domain from a whole number of periods away."""
        if shape.is_empty:
            return shape
        low, high = np.reshape(shape.bounds, (2, 2))
        shifts = list(product(*(self._shifts(axis, low[axis], high[axis]) for axis in (0, 1))))
        if shifts == [(0, 0)]:
            return shape
        return shapely.union_all([shapely.affinity.translate(shape, *shift) for shift in shifts])

    def _shifts(self, axis: int, low: float, high: float) -> list[float]:
        if not self.periodic[axis]:
            return [0.0]
        start, stop = self.spans[axis]
        period = stop - start
        first = math.floor((low - start) / period)
        last = max(math.ceil((high - start) / period) - 1, first)
        return [-count * period for count in range(first, min(last, first + _MOST_COPIES) + 1)]

    def share_of_edge(self, shape: Any) -> float:
        """Of the domain's edge, taken just inside it."""
        (west, east), (south, north) = self.spans
        edge = shapely.box(west, south, east, north).buffer(-1e-3).exterior
        return float(edge.intersection(self.wrapped(shape)).length / edge.length)

    def share_inside(self, shape: Any) -> float:
        """Of its area. Nothing is lost at a periodic side."""
        if shape.area <= 1e-6:
            return 0.0
        low, high = np.reshape(shape.bounds, (2, 2))
        x, y = ((low[axis], high[axis]) if self.periodic[axis] else self.spans[axis] for axis in (0, 1))
        return float(shape.intersection(shapely.box(x[0], y[0], x[1], y[1])).area / shape.area)


def united(shapes: Sequence[Any]) -> Any:
    return shapely.union_all(shapes)


def without_overlaps(shapes: Sequence[Any]) -> list[Any]:
    """Where several cover the same ground, the first keeps it."""
    tree = shapely.STRtree(shapes)
    kept = []
    for number, shape in enumerate(shapes):
        earlier = [shapes[other] for other in tree.query(shape) if other < number]
        kept.append(shape.difference(shapely.union_all(earlier)) if earlier else shape)
    return kept


def points_within(polygon: Any, spacing: float) -> NDArray[np.float64]:
    """Rows of x and y, on a square grid that is centred on the polygon's bounds."""
    low, high = np.reshape(polygon.bounds, (2, 2))
    counts = np.maximum(np.round((high - low) / spacing), 1)
    middles = (low + high) / 2
    lines = [middles[axis] + spacing * (np.arange(counts[axis]) - (counts[axis] - 1) / 2) for axis in (0, 1)]
    x, y = np.meshgrid(*lines)
    is_inside = shapely.contains_xy(polygon, x, y)
    return np.asarray(np.column_stack([x[is_inside], y[is_inside]]), float)


def cell_boxes(x_faces: NDArray[np.float64], y_faces: NDArray[np.float64], shape: Any) -> tuple[Any, Any]:
    """The window [y, x] of the cells that the shape may touch, and those cells as rectangles."""
    west, south, east, north = shape.bounds
    rows = _cells_between(y_faces, south, north)
    columns = _cells_between(x_faces, west, east)
    lower_corners = x_faces[:-1][columns], y_faces[:-1][rows, None]
    upper_corners = x_faces[1:][columns], y_faces[1:][rows, None]
    return (rows, columns), shapely.box(*lower_corners, *upper_corners)


def _cells_between(faces: NDArray[np.float64], low: float, high: float) -> slice:
    return slice(max(np.searchsorted(faces, low) - 1, 0), np.searchsorted(faces, high, side="right"))


def coverage(x_faces: NDArray[np.float64], y_faces: NDArray[np.float64], shape: Any) -> NDArray[np.float64]:
    """The share of each cell, [y, x], that the shape covers."""
    shares = np.zeros((len(y_faces) - 1, len(x_faces) - 1))
    if not shape.is_empty:
        window, boxes = cell_boxes(x_faces, y_faces, shape)
        shapely.prepare(shape)
        inside = shapely.contains(shape, boxes)
        cut = shapely.intersects(shape, boxes) & ~inside
        shares[window] = inside
        shares[window][cut] = shapely.area(shapely.intersection(boxes[cut], shape)) / shapely.area(boxes[cut])
    return shares
