"""A case's outlines as polygons."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from .site import Obstacle

Corners = Sequence[tuple[float, float]]


def polygon_of(outline: Corners, holes: Sequence[Corners] = ()) -> Any:
    """An outline that crosses itself encloses each of its loops."""
    return shapely.make_valid(shapely.Polygon(outline, holes))


def shape_of(obstacle: Obstacle) -> Any:
    return polygon_of(obstacle.outline, obstacle.holes) if obstacle.outline else shapely.LineString(obstacle.line)


def overlaps_domain(outline: Corners, holes: Sequence[Corners], x: tuple[float, float], y: tuple[float, float]) -> bool:
    return bool(polygon_of(outline, holes).intersection(shapely.box(x[0], y[0], x[1], y[1])).area > 1e-6)


def points_within(polygon: Any, spacing: float) -> NDArray[np.float64]:
    """Rows of x and y, on a square grid that is centred on the polygon's bounds."""
    low, high = np.reshape(polygon.bounds, (2, 2))
    counts = np.maximum(np.round((high - low) / spacing), 1)
    x, y = np.meshgrid(
        *(m + spacing * (np.arange(n) - (n - 1) / 2) for m, n in zip((low + high) / 2, counts, strict=True))
    )
    return np.asarray(np.column_stack([x.ravel(), y.ravel()])[shapely.contains_xy(polygon, x, y).ravel()], float)


def cell_boxes(x_faces: NDArray[np.float64], y_faces: NDArray[np.float64], shape: Any) -> tuple[Any, Any]:
    """The window [y, x] of the cells that the shape may touch, and those cells as rectangles."""
    (west, south, east, north), spans = shape.bounds, []
    for faces, low, high in ((y_faces, south, north), (x_faces, west, east)):
        spans.append(slice(max(np.searchsorted(faces, low) - 1, 0), np.searchsorted(faces, high, side="right")))
    rows, columns = spans
    return tuple(spans), shapely.box(
        x_faces[:-1][columns], y_faces[:-1][rows, None], x_faces[1:][columns], y_faces[1:][rows, None]
    )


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
