"""What instruments would read at any points."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field

from ..case.air import LAPSE_RATE, TemperatureProfile
from ..flow.sampling import FieldSampler
from ..flow.state import Flow


class PointSampler:
    def __init__(self, flow: Flow, profile: TemperatureProfile, count: int) -> None:
        self._centres, self._profile = flow.mesh.z.centres, profile
        fields: dict[str, tuple[Field, int | None]] = {"uvw"[axis]: (flow.velocity[axis], axis) for axis in AXES}
        fields["temperature"] = flow.temperature.value, None
        fields |= {f"tracer_{tracer.name}": (tracer.value, None) for tracer in flow.scalars[1:]}
        self._names, self._sampler = list(fields), FieldSampler(flow, list(fields.values()), count)
        self._refresh = flow.halo(*(scalar.value for scalar in flow.scalars), velocity=True)

    def place(self, x: Array, y: Array, z: Array) -> None:
        self._sampler.place(x, y, z)
        self._heights, self._starting = z, np.interp(z, self._centres, self._profile.potential(self._centres))

    def sample(self) -> dict[str, Array]:
        """Velocity, thermometer temperature, warming and tracers, on every rank."""
        self._refresh()
        values = dict(zip(self._names, self._sampler.sample(), strict=True))
        potential = values["temperature"]
        return values | {"temperature": potential - LAPSE_RATE * self._heights, "warming": potential - self._starting}
