"""Lay the terrain, the roughness and the solids onto a mesh's columns."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.schema import Case
from ..case.site import Hill, Terrain
from ..hdf5 import stored_ground
from .lines import Mesh, same_values
from .solids import require_air, solid_height

_IF_IN_FEET = " If its heights are in feet, set site.terrain.scale to 0.3048."
STEEPEST = 0.6
"""The pressure's cross terms are iterated, and that stops converging at a slope of about 0.7."""
MAX_COLUMNS = 50_000_000
_HILL_REACH = 6  # radii
_MOST_HILL_COPIES = 20  # on either side
_FILL_VALUES = (0.0, -9999.0, -32768.0, -32767.0, -999.0)  # that elevation files use for no data, without saying so


def with_surface(case: Case, mesh: Mesh) -> Mesh:
    if len(mesh.x) * len(mesh.y) > MAX_COLUMNS:
        raise case.error(("mesh", "spacing"), f"gives over {MAX_COLUMNS:,} columns. Use wider cells.")
    surface = _Surface(case, mesh)
    if case.site.terrain:
        mesh = replace(mesh, elevation=surface.elevation(case.site.terrain), tilt=_tilt(case.site.terrain))
        surface.require_no_step(mesh, case.site.terrain)
        surface.require_gentle(mesh)
    if case.boundaries.ground.roughness_map:
        mesh = replace(mesh, roughness=surface.roughness(case.boundaries.ground.roughness_map))
    if case.obstacles:
        mesh = replace(mesh, solid_height=solid_height(case, mesh, surface.warnings))
        require_air(case, mesh, surface.warnings)
    return replace(mesh, warnings=tuple(surface.warnings))


def _tilt(terrain: Terrain) -> tuple[float, float]:
    """Rounded, so that ground which falls to the south is level along x."""
    east, north = (-terrain.slope * float(part(np.radians(terrain.falls_to)).round(15)) for part in (np.sin, np.cos))
    return east, north


class _Surface:
    def __init__(self, case: Case, mesh: Mesh) -> None:
        self._case = case
        self._mesh = mesh
        self.warnings = list[str]()
        self._x, self._y = np.meshgrid(mesh.x.centres, mesh.y.centres)

    def elevation(self, terrain: Terrain) -> Array:
        east, north = _tilt(terrain)
        elevation = east * self._x + north * self._y
        for hill in terrain.hills:
            elevation += self._hill(hill)
        if terrain.is_a_runs_own:
            elevation += terrain.scale * self._as_run(Path(terrain.file or ""))
        elif terrain.file:
            elevation += terrain.scale * self._draped(terrain, ("site", "terrain"), _FILL_VALUES)
        along_x = [np.interp(0.0, self._mesh.x.centres, row) for row in elevation]
        return np.asarray(elevation - np.interp(0.0, self._mesh.y.centres, along_x))

    def _hill(self, hill: Hill) -> Array:
        """With its copies beyond periodic sides. A Gaussian is the product of one along each axis."""
        shapes = []
        for line, place in zip((self._mesh.x, self._mesh.y), hill.position, strict=True):
            copies = min(int(_HILL_REACH * hill.radius / line.length) + 1, _MOST_HILL_COPIES) if line.periodic else 0
            offsets = line.offsets(line.centres, place) + line.length * np.arange(-copies, copies + 1)[:, None]
            shapes.append(np.exp(-0.5 * (offsets / hill.radius) ** 2).sum(axis=0))
        return np.asarray(hill.height * np.outer(shapes[1], shapes[0]))

    def _as_run(self, path: Path) -> Array:
        x, y, elevation = stored_ground(path)
        if elevation is None or not all(map(same_values, (x, y), (self._mesh.x.centres, self._mesh.y.centres))):
            advice = "Keep that run's mesh, or name the terrain's own file."
            raise self._case.error(("site", "terrain"), f"is that of {path}, which has none for this mesh. {advice}")
        return np.asarray(elevation)

    def require_no_step(self, mesh: Mesh, terrain: Terrain) -> None:
        """Between periodic sides. An even slope has none, as long as the air follows the ground."""
        for axis in (axis for axis in (0, 1) if mesh.axes[axis].periodic and len(mesh.axes[axis]) > 1):
            line = mesh.axes[axis]
            name = "xy"[axis]
            if mesh.tilt[axis] and self._case.air.temperature.follows == "level":
                step = abs(mesh.tilt[axis]) * line.length
                advice = "Use open sides, or air.temperature.follows: ground."
            else:
                slopes = np.abs(np.moveaxis(mesh.slopes(axis) - mesh.tilt[axis], 1 - axis, 0))
                if not terrain.file or slopes[0].max() <= 1.5 * slopes[1:].max() + 1e-3:
                    continue
                step = slopes[0].max() * (line.widths[0] + line.widths[-1]) / 2
                advice = "Use open sides, or a file whose edges meet, with any even fall as site.terrain.slope."
            problem = f"steps by {step:.3g} m between the periodic sides along {name}."
            raise self._case.error(("site", "terrain"), f"{problem} {advice}")

    def require_gentle(self, mesh: Mesh) -> None:
        steepness = np.hypot(mesh.slopes(0), mesh.slopes(1))
        if steepness.max() > STEEPEST:
            raise self._case.error(
                ("site", "terrain"),
                f"has a slope of {steepness.max():.2f} near {mesh.column_of_largest(steepness)}, and the method holds "
                f"up to {STEEPEST}. Leave that place out of the domain, or set site.terrain.smoothing to a length."
                + (_IF_IN_FEET if steepness.max() < STEEPEST / 0.3048 else ""),
            )

    def roughness(self, file: str) -> Array:
        key = ("boundaries", "ground", "roughness")
        terrain = self._case.site.terrain
        placed = Terrain(file=file, crs=terrain.crs, centre=terrain.centre) if terrain else Terrain(file=file)
        lengths = self._draped(placed, key)
        limit = self._mesh.z.widths[0] / 4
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
