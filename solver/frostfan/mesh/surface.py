"""Lay the terrain, the roughness and the solids onto a mesh's columns."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from scipy import ndimage

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.geography import local_crs, transformer
from ..case.outlines import cell_boxes, coverage, polygon_of
from ..case.schema import Case
from ..case.site import Terrain
from .lines import Mesh

STEEPEST = 0.6
"""The pressure's cross terms are iterated, and that stops converging at a slope of about 0.7."""
MAX_COLUMNS = 50_000_000
_MOST_MISSING = 0.75
_FILL_VALUES, _FILL_GAP = (0.0, -9999.0, -32768.0, -32767.0, -999.0), 50.0  # m under all else


def with_surface(case: Case, mesh: Mesh) -> Mesh:
    if len(mesh.x) * len(mesh.y) > MAX_COLUMNS:
        raise case.error(("mesh", "spacing"), f"gives over {MAX_COLUMNS:,} columns. Use wider cells.")
    surface = _Surface(case, mesh)
    if case.site.terrain:
        mesh = replace(mesh, elevation=surface.elevation(case.site.terrain))
        surface.require_gentle(mesh)
    if case.boundaries.ground.roughness_map:
        mesh = replace(mesh, roughness=surface.roughness(case.boundaries.ground.roughness_map))
    if case.obstacles:
        mesh = replace(mesh, solid_height=surface.solid_height())
    return replace(mesh, warnings=tuple(surface.warnings))


class _Surface:
    def __init__(self, case: Case, mesh: Mesh) -> None:
        self._case, self._mesh, self.warnings = case, mesh, list[str]()
        self._x, self._y = np.meshgrid(mesh.x.centres, mesh.y.centres)

    def _place(self, scores: Array) -> str:
        return f"x = {self._x.flat[scores.argmax()]:.0f} m, y = {self._y.flat[scores.argmax()]:.0f} m"

    def elevation(self, terrain: Terrain) -> Array:
        x, y, falls_to = self._x, self._y, np.radians(terrain.falls_to)
        elevation = -terrain.slope * (x * np.sin(falls_to) + y * np.cos(falls_to))
        for hill in terrain.hills:
            elevation += hill.height * np.exp(
                -0.5 * (np.hypot(x - hill.position[0], y - hill.position[1]) / hill.radius) ** 2
            )
        if terrain.file:
            elevation += terrain.scale * self._sample(
                Path(terrain.file), terrain, ("site", "terrain"), is_elevation=True
            )
        along_x = [np.interp(0.0, self._mesh.x.centres, row) for row in elevation]
        return np.asarray(elevation - np.interp(0.0, self._mesh.y.centres, along_x))

    def require_gentle(self, mesh: Mesh) -> None:
        steepness = np.hypot(mesh.slopes(0), mesh.slopes(1))
        if steepness.max() > STEEPEST:
            raise self._case.error(
                ("site", "terrain"),
                f"has a slope of {steepness.max():.2f} near {self._place(steepness)}, and the method holds up to "
                f"{STEEPEST}. Leave that place out of the domain, or set site.terrain.smoothing to a length.",
            )

    def roughness(self, file: str) -> Array:
        key, terrain = ("boundaries", "ground", "roughness"), self._case.site.terrain
        placing = Terrain(crs=terrain.crs, centre=terrain.centre) if terrain else Terrain()
        lengths, limit = self._sample(Path(file), placing, key), self._mesh.z.widths[0] / 4
        if lengths.min() < 0 or lengths.max() > 5:
            span = f"{lengths.min():.3g} to {lengths.max():.3g}"
            raise self._case.error(key, f"runs from {span}. A map must hold roughness lengths in m, not classes.")
        if lengths.max() > limit:
            problem = f"reaches {lengths.max():.2g} m near {self._place(lengths)}, and is cut to {limit:.2g} m."
            self.warnings.append(self._case.describe(key, f"{problem} Deepen mesh.first_layer, or use blocks."))
        return np.clip(lengths, 1e-5, limit)

    def _sample(self, path: Path, terrain: Terrain, key: Key, is_elevation: bool = False) -> Array:
        """Holes take their nearest value, smoothed; beyond the file's edge, that edge's values go on."""
        from ..reading.rasters import crs_of, open_raster, window_around

        case = self._case
        with open_raster(path) as raster:
            if (crs := crs_of(path, raster, terrain.crs)) and case.site.origin and not crs.is_engineering:
                x, y = transformer(local_crs(case.site.origin), crs)(self._x, self._y)
            elif raster.res[0] < 0.01:
                raise case.error(key, f"names {path.name}, whose cells look like degrees. Add crs: EPSG:4326.")
            else:
                centre = terrain.centre or raster.transform @ (raster.width / 2, raster.height / 2)
                x, y = self._x + centre[0], self._y + centre[1]
            if not np.isfinite([x, y]).all():
                raise case.error(key, f"names {path.name}, which is far from site.origin. Check both.")
            values, places = window_around(raster, x, y)
        holes = ~(np.abs(values) < 1e5) | (values == terrain.no_data)
        for fill in _FILL_VALUES if is_elevation else ():
            holes |= (
                (values == fill)
                & (values[~holes & (values != fill)].min(initial=np.inf) > fill + _FILL_GAP)
                & (np.ptp(values[~holes]) > 0 if (~holes).any() else False)
            )
        beyond = (np.abs(places + 0.5 - (half := np.reshape(values.shape, (2, 1, 1)) / 2)) > half).any(axis=0)
        in_hole = ndimage.map_coordinates(holes, places, order=0, mode="nearest") & ~beyond
        if holes.all() or (beyond | in_hole).mean() > _MOST_MISSING:
            problem = f"has no data for {(beyond | in_hole).mean():.0%} of the domain's columns in {path.name}."
            raise case.error(key, f"{problem} Check site.origin, or make the domain smaller.")
        for missing, what in (
            (in_hole, "lie in its holes, which are filled"),
            (beyond, "lie beyond its edge, which is drawn out"),
        ):
            if missing.any():
                problem = (
                    f"names {path.name}: {missing.mean():.1%} of the columns {what}, as near {self._place(missing)}."
                )
                self.warnings.append(case.describe(key, problem))
        if holes.any():
            values = values[tuple(ndimage.distance_transform_edt(holes, return_distances=False, return_indices=True))]
            for width in (8, 4, 2, 1):
                values = np.where(holes, ndimage.gaussian_filter(values, width, mode="nearest"), values)
        # Detail finer than the cells would alias.
        pixels_per_metre = np.ptp(places, axis=(1, 2))[::-1] / [
            max(np.ptp(along), 1e-9) for along in (self._x, self._y)
        ]
        widths = np.minimum(max(terrain.smoothing, case.mesh.spacing / 3) * pixels_per_metre[::-1], 100)
        return np.asarray(
            ndimage.map_coordinates(
                ndimage.gaussian_filter(values, widths, mode="nearest"), places, order=1, mode="nearest"
            )
        )

    def solid_height(self) -> Array:
        """A building takes the cells that it half covers. A wall, or too small a building, takes all it touches."""
        case, mesh, heights = self._case, self._mesh, np.zeros(self._x.shape)
        for number, obstacle in enumerate(case.obstacles):
            shape = (
                polygon_of(obstacle.outline, obstacle.holes) if obstacle.outline else shapely.LineString(obstacle.line)
            )
            taken = coverage(mesh.x.faces, mesh.y.faces, shape) >= 0.5
            if not taken.any():
                window, boxes = cell_boxes(mesh.x.faces, mesh.y.faces, shape)
                taken[window] = shapely.intersects(shapely.transform(shape, lambda points: points + 1e-6), boxes)
            if not taken.any() or obstacle.height <= mesh.z.centres[0]:
                problem = "is outside the domain, or lower than half the first layer, and is left out."
                self.warnings.append(case.describe(("obstacles", number), problem))
            for axis in case.boundaries.open_axes:
                if np.take(taken, [0, min(1, taken.shape[1 - axis] - 1), -1], axis=1 - axis).any():
                    raise case.error(("obstacles", number), "reaches an open side. Widen the domain, or cut it short.")
            heights[taken] = np.maximum(heights[taken], obstacle.height)
        for number, fan in enumerate(case.fans):
            near = np.hypot(self._x - fan.position[0], self._y - fan.position[1]) <= fan.radius + case.mesh.spacing / 2
            if heights[near].max(initial=0.0) > fan.hub_height - fan.radius * np.cos(np.radians(fan.tilt)):
                raise case.error(("fans", number, "position"), "puts its rotor in an obstacle. Move or raise it.")
        return heights
