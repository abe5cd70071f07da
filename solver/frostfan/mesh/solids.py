"""Buildings and walls as solid columns, and what must keep out of them."""

from collections.abc import Iterator

import numpy as np
import shapely

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.outlines import Plot, cell_boxes, coverage, is_in_a_building, polygon_of, shape_of
from ..case.schema import Case
from .lines import Mesh

_Sensor = tuple[Key, tuple[float, float], float]


def solid_height(case: Case, mesh: Mesh, warnings: list[str]) -> Array:
    """A building takes the cells that it half covers. A wall, or too small a building, takes all it touches."""
    heights = np.zeros(mesh.cell_areas.shape)
    plot = Plot.of(case)
    for number, obstacle in enumerate(case.obstacles):
        shape = shape_of(obstacle)
        taken = coverage(mesh.x.faces, mesh.y.faces, plot.wrapped(shape)) >= 0.5
        if not taken.any():
            off_the_faces = plot.wrapped(shapely.transform(shape, lambda points: points + 1e-6))
            window, boxes = cell_boxes(mesh.x.faces, mesh.y.faces, off_the_faces)
            taken[window] = shapely.intersects(off_the_faces, boxes)
        if not taken.any() or obstacle.height <= mesh.z.centres[0]:
            problem = "is outside the domain, or lower than half the first layer, and is left out."
            warnings.append(case.describe(("obstacles", number), problem))
        for axis in case.boundaries.open_axes:
            if np.take(taken, [0, min(1, taken.shape[1 - axis] - 1), -1], axis=1 - axis).any():
                advice = "Widen the domain, cut it short, or set boundaries.sides: slip."
                raise case.error(("obstacles", number), f"reaches an open side. {advice}")
        heights[taken] = np.maximum(heights[taken], obstacle.height)
    return heights


def require_air(case: Case, mesh: Mesh, warnings: list[str]) -> None:
    """Round every rotor, in every block, and at every sensor."""
    assert mesh.solid_height is not None
    for number, fan in enumerate(case.fans):
        near = mesh.distances_from(fan.position) <= fan.radius + case.mesh.spacing / 2
        if mesh.solid_height[near].max(initial=0.0) > fan.hub_height - fan.radius * np.cos(np.radians(fan.tilt)):
            raise case.error(("fans", number, "position"), "puts its rotor in an obstacle. Move or raise it.")
    is_air = ~mesh.solid_at(case.output.crop_height)
    plot = Plot.of(case)
    if not is_air.any():
        raise case.error(("obstacles",), "fill the domain at crop height. Check their outlines.")
    for number, block in enumerate(case.blocks):
        shape = plot.wrapped(polygon_of(block.outline, block.holes))
        if not coverage(mesh.x.faces, mesh.y.faces, shape)[is_air].any():
            raise case.error(("blocks", number), "lies wholly in solid cells. Move it, or use finer cells.")
    for key, position, height in _sensors(case):
        if not (mesh.is_solid(*position, height) or is_in_a_building(case.obstacles, position, height).any()):
            continue
        problem = f"is inside an obstacle, or a cell that one fills, at {height:g} m."
        # The masts of the run that this one carries on keep their columns, though something now stands on one.
        if case.start_from and key[0] == "output" and mesh.is_solid(*position, height):
            warnings.append(case.describe(key, f"{problem} It reads no wind, and no temperature."))
        else:
            raise case.error(key, f"{problem} Move it out into the air, by up to a cell's width.")


def _sensors(case: Case) -> Iterator[_Sensor]:
    for number, probe in enumerate(case.output.probes):
        x, y = probe.position
        yield from ((("output", "probes", number), (x, y), height) for height in probe.heights)
    for number, fan in enumerate(case.fans):
        if thermostat := fan.thermostat:
            yield ("fans", number, "thermostat"), thermostat.position or fan.position, thermostat.height
    for number, heaters in enumerate(case.heaters):
        if thermostat := heaters.thermostat:
            yield ("heaters", number, "thermostat"), thermostat.position or heaters.positions[0], thermostat.height
    for number, sprinklers in enumerate(case.sprinklers):
        if thermostat := sprinklers.thermostat:
            yield ("sprinklers", number, "thermostat"), thermostat.position or sprinklers.middle, thermostat.height
    if record := case.air.record:
        yield ("air", "record"), record.position, record.heights[0]
