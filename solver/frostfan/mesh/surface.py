"""Lay the terrain, the roughness and the solids onto a mesh's columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.outlines import cell_boxes, coverage, shape_of
from ..case.schema import Case
from ..case.site import Terrain
from .lines import Mesh

STEEPEST = 0.6
"""The pressure's cross terms are iterated, and that stops converging at a slope of about 0.7."""
MAX_COLUMNS = 50_000_000
_FILL_VALUES = (0.0, -9999.0, -32768.0, -32767.0, -999.0)  # that elevation files use for no data, without saying so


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

    def elevation(self, terrain: Terrain) -> Array:
        x, y, falls_to = self._x, self._y, np.radians(terrain.falls_to)
        elevation = -terrain.slope * (x * np.sin(falls_to) + y * np.cos(falls_to))
        for hill in terrain.hills:
            elevation += hill.height * np.exp(
                -0.5 * (np.hypot(x - hill.position[0], y - hill.position[1]) / hill.radius) ** 2
            )
        if terrain.file:
            elevation += terrain.scale * self._draped(terrain, ("site", "terrain"), _FILL_VALUES)
        along_x = [np.interp(0.0, self._mesh.x.centres, row) for row in elevation]
        return np.asarray(elevation - np.interp(0.0, self._mesh.y.centres, along_x))

    def require_gentle(self, mesh: Mesh) -> None:
        steepness = np.hypot(mesh.slopes(0), mesh.slopes(1))
        if steepness.max() > STEEPEST:
            raise self._case.error(
                ("site", "terrain"),
                f"has a slope of {steepness.max():.2f} near {mesh.column_of_largest(steepness)}, and the method holds "
                f"up to {STEEPEST}. Leave that place out of the domain, or set site.terrain.smoothing to a length.",
            )

    def roughness(self, file: str) -> Array:
        key, terrain = ("boundaries", "ground", "roughness"), self._case.site.terrain
        placed = Terrain(file=file, crs=terrain.crs, centre=terrain.centre) if terrain else Terrain(file=file)
        lengths, limit = self._draped(placed, key), self._mesh.z.widths[0] / 4
        if lengths.min() < 0 or lengths.max() > 5:
            span = f"{lengths.min():.3g} to {lengths.max():.3g}"
            raise self._case.error(key, f"runs from {span}. A map must hold roughness lengths in m, not classes.")
        if lengths.max() > limit:
            place = self._mesh.column_of_largest(lengths)
            problem = f"reaches {lengths.max():.2g} m near {place}, and is cut to {limit:.2g} m."
            self.warnings.append(self._case.describe(key, f"{problem} Deepen mesh.first_layer, or use blocks."))
        return np.clip(lengths, 1e-5, limit)

    def _draped(self, source: Terrain, key: Key, fill_values: Sequence[float] = ()) -> Array:
        from .draping import drape  # rasterio is slow to load

        values, warnings = drape(self._case, self._mesh, source, key, fill_values)
        self.warnings += warnings
        return values

    def solid_height(self) -> Array:
        """A building takes the cells that it half covers. A wall, or too small a building, takes all it touches."""
        case, mesh, heights = self._case, self._mesh, np.zeros(self._x.shape)
        for number, obstacle in enumerate(case.obstacles):
            shape = shape_of(obstacle)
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
