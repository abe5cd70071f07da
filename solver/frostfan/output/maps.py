"""Maps at crop height, and their running means."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Scalar, Z
from frostfan_kernels.sampling import Level, level_means, level_values

from ..case.air import LAPSE_RATE
from ..case.schema import Case
from ..flow.process import Step
from ..flow.state import Flow
from ..parallel.assembly import whole_plane


class CropMaps:
    """Below the lowest cell's centre, values are that cell's."""

    def __init__(self, case: Case, flow: Flow) -> None:
        block, z, height = flow.block, flow.mesh.z, case.output.crop_height
        self._block, self._mean_from = block, case.output.mean_from
        starting = case.air.temperature.potential(z.centres)
        self._starting_reading = float(np.interp(height, z.centres, starting)) - LAPSE_RATE * height
        position = float(np.interp(height, z.centres, np.arange(len(z))))
        below = min(int(position), len(z) - 2)
        layer = block.box.with_range(Z, below, below + 1)
        level = Level(
            flow.velocity, flow.temperature.value, block.line(Z, z.padded(starting)), Scalar(position - below)
        )
        tracers = {f"tracer_{tracer.name}": tracer.value for tracer in flow.scalars[1:]}
        self._planes = {name: block.plane() for name in ("warming", "u", "v", "w", *tracers)}
        self.means: dict[str, Field] = {name: block.plane() for name in ("mean_warming", "mean_speed")}
        self._weight = Scalar()
        call = level_values(level, list(tracers.values()), list(self._planes.values()))
        self._sample = block.bind(call, layer, after=flow.halo(velocity=True))
        self._average = block.bind(level_means(level, self._weight, *self.means.values()), layer)

    def add_to_means(self, step: Step) -> None:
        if step.end > self._mean_from:
            self._weight.value = min(step.duration / (step.end - self._mean_from), 1.0)
            self._average()

    def values(self) -> dict[str, Array]:
        """Whole on the leader, and empty on the other ranks."""
        self._sample()
        maps = {name: whole_plane(self._block, plane) for name, plane in (self._planes | self.means).items()}
        return maps | {"temperature": maps["warming"] + self._starting_reading}
