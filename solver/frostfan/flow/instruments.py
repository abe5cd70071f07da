"""What instruments would read at any points."""

from collections.abc import Mapping

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field

from ..case.air import LAPSE_RATE
from .sampling import FieldSampler
from .state import Flow


class PointSampler:
    def __init__(self, flow: Flow, count: int, more: Mapping[str, Field] | None = None) -> None:
        self._mesh, self._ambient = flow.mesh, flow.ambient
        scalars = {"temperature": flow.temperature.value, **(more or {})}
        scalars |= {f"tracer_{tracer.name}": tracer.value for tracer in flow.scalars[1:]}
        fields: dict[str, tuple[Field, int | None]] = {"uvw"[a]: (flow.cartesian[a], a) for a in AXES}
        fields |= {name: (field, None) for name, field in scalars.items()}
        if flow.ambient.is_level or flow.grid.fluid:  # it must be weighed as the temperature is
            fields["starting"] = flow.ambient.temperature_field(), None
        self._names, self._sampler = list(fields), FieldSampler(flow, list(fields.values()), count)
        self._refresh = flow.halo(*scalars.values(), velocity=True)

    def place(self, x: Array, y: Array, z: Array) -> None:
        self._sampler.place(x, y, z)
        self.elevation = self._mesh.elevation_at(self._mesh.x.wrapped(x), self._mesh.y.wrapped(y))
        self._lapse, self._starting = LAPSE_RATE * (z + self.elevation), self._ambient.on_mesh(z, self.elevation)

    def sample(self) -> dict[str, Array]:
        """Velocity, thermometer temperature, warming since the start, and tracers, on every rank."""
        self._refresh()
        values = dict(zip(self._names, self._sampler.sample(), strict=True))
        potential, starting = values["temperature"], values.pop("starting", self._starting)
        return values | {"temperature": potential - self._lapse, "warming": np.asarray(potential - starting)}
