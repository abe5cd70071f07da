"""Lay a raster onto a mesh's columns."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import ndimage

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.schema import Case
from ..case.site import Terrain
from ..case.terrain_file import window_at
from .lines import Mesh

_MOST_MISSING = 0.75
_FILL_GAP = 50.0  # a fill value lies this far under all else


def drape(case: Case, mesh: Mesh, source: Terrain, key: Key, fill_values: Sequence[float]) -> tuple[Array, list[str]]:
    """The map, and any warnings. Holes are filled; beyond the file's edge, that edge's values go on."""
    path = Path(source.file or "")
    values, places = window_at(case, source, key, *np.meshgrid(mesh.x.centres, mesh.y.centres))
    holes = _holes(values, source.no_data, fill_values)
    half = np.reshape(values.shape, (2, 1, 1)) / 2
    beyond = (np.abs(places + 0.5 - half) > half).any(axis=0)
    in_hole = ndimage.map_coordinates(holes, places, order=0, mode="nearest") & ~beyond
    missing_share = (beyond | in_hole).mean()
    if holes.all() or missing_share > _MOST_MISSING:
        problem = f"has no data for {missing_share:.0%} of the domain's columns in {path.name}."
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
