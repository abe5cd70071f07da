"""Conduction between the air and a smooth wall whose temperature is held."""

from collections.abc import Iterator

import numpy as np

from frostfan_kernels import sources
from frostfan_kernels.language import AXES, HALO, Sampled, Z

from ..case.air import LAPSE_RATE
from ..flow.process import Process
from ..flow.state import Flow


def conduction(flow: Flow, axis: int, end: int, temperatures: Sampled | sources.Shifted) -> sources.WallConduction:
    line = flow.mesh.axes[axis]
    inverse_area = np.zeros(len(line))
    inverse_area[end] = 2 / line.widths[end] ** 2
    beside_wall = flow.block.line(axis, np.pad(inverse_area, HALO))
    return sources.WallConduction(flow.diffusivity, beside_wall, temperatures, flow.grid.slopes if axis == Z else None)


class FixedTemperatureWall(Process):
    def __init__(self, flow: Flow, axis: int, end: int, reading: float | None) -> None:
        z, ambient = flow.mesh.z, flow.ambient
        temperatures: Sampled = ambient.temperature
        if axis == Z:
            top = ambient.potential(z.length, ambient.elevation) if reading is None else reading + LAPSE_RATE * z.length
            temperatures = flow.block.uniform_or_plane(top)
            flow.temperature.allow(np.min(top), np.max(top))
        elif reading is not None:
            temperatures = flow.block.line(Z, z.padded(reading + LAPSE_RATE * z.centres))
            flow.temperature.allow(reading, reading + LAPSE_RATE * z.length)
        self.heat_sinks = [conduction(flow, axis, end, temperatures)]


def wall_processes(flow: Flow) -> Iterator[Process]:
    """For the sides and the top."""
    for axis in AXES:
        for end, wall in zip((0, -1), flow.boundaries.ends(axis), strict=True):
            if wall.heat == "fixed" and wall.type != "open" and (axis, end) != (Z, 0):
                yield FixedTemperatureWall(flow, axis, end, wall.temperature)
