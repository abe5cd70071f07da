"""Open sides, through which the wind comes in, and the jet and gravity waves leave."""

import numpy as np

from frostfan_kernels import open_sides as kernels
from frostfan_kernels.backends import Task
from frostfan_kernels.history import copy
from frostfan_kernels.language import AXES, Box, Scalar

from ..case.air import Air
from ..flow.process import Process, Step
from ..flow.state import Flow


class OpenSides(Process):
    """Once a step, each side's flow follows a radiation condition. Then the outflow is made to equal the inflow.

    The pressure treats the sides as walls, so it must run before any process that reads the velocity's halo.
    """

    def __init__(self, flow: Flow, air: Air) -> None:
        block, mesh, z = flow.block, flow.mesh, flow.mesh.z
        # The speed of the deepest gravity wave under a lid.
        steps = np.maximum(np.diff(air.temperature.potential(z.faces)), 0.0)
        wave_speed = float(np.sqrt(air.buoyancy_per_kelvin * steps * z.widths).sum() / np.pi)
        wind_speed = float(np.hypot(*air.wind_at(z.centres)).mean())
        self._duration, self._excess_speed, self._free_area = Scalar(), Scalar(), 0.0
        self._radiate, evening, keeping, placing, state = [], list[Task](), list[Task](), list[Task](), {}
        for axis in flow.boundaries.open_axes:
            count, anchoring = len(mesh.axes[axis]), Scalar(2 * (wave_speed + wind_speed) / mesh.axes[axis].length)
            # A checkpoint holds no ghosts, so the cell beside each face keeps its flow.
            last = state[f"side_{'uv'[axis]}"] = block.field()
            block.backend.write(last, air.wind_at(z.centres)[axis][:, None, None])
            views = flow.velocity[axis], flow.velocity[axis].view_from(tuple(int(a == axis) for a in AXES))
            for is_high, wall in enumerate(flow.boundaries.ends(axis)):
                if wall.type != "open":
                    continue
                face, inner = views[::-1] if is_high else views
                side = kernels.OpenSide(axis, Scalar(2 * is_high - 1), face, inner, last, flow.ambient.wind[axis])
                index = (count - 1) * is_high
                beside = block.own_part(Box.of_shape(*mesh.shape).with_range(axis, index, index + 1))
                call = kernels.radiate(flow.grid, side, Scalar(wave_speed), self._duration, anchoring)
                self._radiate.append(block.bind(call, beside))
                keeping.append(block.bind(copy([face], [last]), beside))
                placing.append(block.bind(copy([last], [face]), beside))
                if not flow.inflowing[axis][is_high]:
                    evening.append(block.bind(kernels.even_out(side, self._excess_speed), beside))
                    self._free_area += mesh.volume / mesh.axes[axis].length
        self._even_out = block.backend.chain([*evening, flow.halo(velocity=True)])
        self._keep, self._place, self.state = block.backend.chain(keeping), block.backend.chain(placing), state

    def start(self, resumed: bool) -> None:
        self._place()

    def measure_guess(self, step: Step) -> None:
        self._duration.value = step.duration
        self._sides = [side.measure_later() for side in self._radiate]

    def prepare(self, step: Step) -> None:
        self._excess_speed.value = sum(side["outflow"] for side in self._sides) / self._free_area
        self._even_out()

    def accept(self, step: Step) -> None:
        self._keep()
