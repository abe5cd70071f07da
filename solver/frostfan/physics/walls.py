"""What walls exchange with the air beside them: the ground's log law, and conduction elsewhere."""

import math
from collections.abc import Iterator

import numpy as np

from frostfan_kernels import sources
from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, HALO, Scalar, X, Y, Z

from ..case.air import LAPSE_RATE, TemperatureProfile
from ..flow.process import Process, Step
from ..flow.state import Flow

KARMAN = 0.4


class LogLawGround(Process):
    """Neutral exchange at the first cell's centre z: stress = (κ / ln(z / z0))² |U| U, and heat alike."""

    def __init__(self, flow: Flow, temperature: float | None) -> None:
        block, z = flow.block, flow.mesh.z
        per_depth = np.zeros_like(z.padded_widths)
        per_depth[HALO] = (KARMAN / math.log(z.centres[0] / flow.boundaries.ground.roughness)) ** 2 / z.widths[0]
        speed, coefficient = block.plane(), block.line(Z, per_depth)
        lowest_layer = block.box.with_range(Z, 0, 1).grown(X, 1, 0).grown(Y, 1, 0)
        self._measure_speed = block.bind(sources.ground_speed(flow.velocity, speed), lowest_layer)
        self.drags = [sources.GroundExchange(speed, coefficient)]
        if temperature is not None:
            self.heat_sinks = [sources.GroundExchange(speed, coefficient, Scalar(temperature))]

    def prepare(self, step: Step) -> None:
        self._measure_speed()


class FixedTemperatureWall(Process):
    def __init__(self, flow: Flow, axis: int, end: int, temperatures: Array) -> None:
        line = flow.mesh.axes[axis]
        inverse_area = np.zeros(len(line))
        inverse_area[end] = 2 / line.widths[end] ** 2
        beside_wall = flow.block.line(axis, np.pad(inverse_area, HALO))
        target = flow.block.line(Z, flow.mesh.z.padded(temperatures))
        self.heat_sinks = [sources.WallConduction(flow.diffusivity, beside_wall, target)]


def wall_processes(flow: Flow, profile: TemperatureProfile) -> Iterator[Process]:
    z = flow.mesh.z
    for axis in AXES:
        for end, wall in zip((0, -1), flow.boundaries.ends(axis), strict=True):
            heights = np.full(len(z), z.faces[end]) if axis == Z else z.centres
            fixed = profile.potential(heights) if wall.temperature is None else wall.temperature + LAPSE_RATE * heights
            if wall.heat == "fixed":
                flow.temperature.allow(fixed.min(), fixed.max())
            if wall.type == "log-law":
                yield LogLawGround(flow, fixed[0] if wall.heat == "fixed" else None)
            elif wall.heat == "fixed":
                yield FixedTemperatureWall(flow, axis, end, fixed)
