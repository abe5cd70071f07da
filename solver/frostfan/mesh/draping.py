"""Lay a raster onto a mesh's columns."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import ndimage

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.geography import local_crs, transformer
from ..case.schema import Case
from ..case.site import Terrain
from ..reading.rasters import crs_of, open_raster, window_around
from .lines import Mesh

_MOST_MISSING = 0.75
_FILL_GAP = 50.0  # a fill value lies this far under all else


def drape(case: Case, mesh: Mesh, source: Terrain, key: Key, fill_values: Sequence[float]) -> tuple[Array, list[str]]:
    """The map, and any warnings. Holes are filled; beyond the file's edge, that edge's values go on."""
    path = Path(source.file or "")
    values, places = _window(case, mesh, path, source, key)
    holes = _holes(values, source.no_data, fill_values)
    half = np.reshape(values.shape, (2, 1, 1)) / 2
    beyond = (np.abs(places + 0.5 - half) > half).any(axis=0)
    in_hole = ndimage.map_coordinates(holes, places, order=0, mode="nearest") & ~beyond
    if holes.all() or (beyond | in_hole).mean() > _MOST_MISSING:
        problem = f"has no data for {(beyond | in_hole).mean():.0%} of the domain's columns in {path.name}."
        raise case.error(key, f"{problem} Check site.origin, or make the domain smaller.")
    gaps = {"lie in its holes, which are filled": in_hole, "lie beyond its edge, which is drawn out": beyond}
    problems = [
        f"names {path.name}: {missing.mean():.1%} of the columns {what}, as near {mesh.column_of_largest(missing)}."
        for what, missing in gaps.items()
        if missing.any()
    ]
    # Detail finer than the cells would alias.
    pixels_per_metre = np.ptp(places, axis=(1, 2)) / [max(np.ptp(axis.centres), 1e-9) for axis in (mesh.y, mesh.x)]
    widths = np.minimum(max(source.smoothing, case.mesh.spacing / 3) * pixels_per_metre, 100)
    smooth = ndimage.gaussian_filter(_filled(values, holes), widths, mode="nearest")
    draped = ndimage.map_coordinates(smooth, places, order=1, mode="nearest")
    return draped, [case.describe(key, problem) for problem in problems]


def _window(case: Case, mesh: Mesh, path: Path, source: Terrain, key: Key) -> tuple[Array, Array]:
    """The file's values under the mesh, and each column as [row, column] among them."""
    x, y = np.meshgrid(mesh.x.centres, mesh.y.centres)
    with open_raster(path) as raster:
        if (crs := crs_of(path, raster, source.crs)) and case.site.origin and not crs.is_engineering:
            x, y = transformer(local_crs(case.site.origin), crs)(x, y)
        elif raster.res[0] < 0.01:
            raise case.error(key, f"names {path.name}, whose cells look like degrees. Add crs: EPSG:4326.")
        else:
            centre = source.centre or raster.transform @ (raster.width / 2, raster.height / 2)
            x, y = x + centre[0], y + centre[1]
        if not np.isfinite([x, y]).all():
            raise case.error(key, f"names {path.name}, which is far from site.origin. Check both.")
        return window_around(raster, x, y)


def _holes(values: Array, no_data: float | None, fill_values: Sequence[float]) -> Array:
    holes = ~(np.abs(values) < 1e5) | (values == no_data)
    for fill in fill_values:
        others = values[~holes & (values != fill)]
        if others.size and others.min() > fill + _FILL_GAP:
            holes |= values == fill
    return np.asarray(holes)


def _filled(values: Array, holes: Array) -> Array:
    """Each hole takes its nearest value, smoothed."""
    if holes.any():
        values = values[tuple(ndimage.distance_transform_edt(holes, return_distances=False, return_indices=True))]
        for width in (8, 4, 2, 1):
            values = np.where(holes, ndimage.gaussian_filter(values, width, mode="nearest"), values)
    return values
