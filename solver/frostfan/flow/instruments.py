"""What instruments would read, at any points or over a level. They change nothing but ghost cells."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Box, Field, Scalar, Z
from frostfan_kernels.sampling import Level

from ..case.air import LAPSE_RATE
from .ambient import Ambient
from .fields import Transported, Velocity
from .halos import Halos
from .sampling import FieldSampler
from .subdomain import Subdomain


@dataclass(frozen=True)
class Instruments:
    subdomain: Subdomain
    ambient: Ambient
    halos: Halos
    velocity: Velocity
    temperature: Field
    tracers: Mapping[str, Transported]

    def level_at(self, height: float) -> tuple[Level, Box]:
        """With the layer to run its kernels over. Below the lowest cell's centre, values are that cell's."""
        block = self.subdomain.block
        z = self.subdomain.mesh.z
        position = float(np.interp(height, z.centres, np.arange(len(z))))
        below = min(int(position), len(z) - 2)
        reading = block.uniform_or_plane(self.ambient.reading(height))
        upper_share = Scalar(position - below)
        level = Level(self.velocity.cartesian, self.temperature, self.ambient.temperature, upper_share, reading)
        return level, block.box.with_range(Z, below, below + 1)


class PointSampler:
    def __init__(self, instruments: Instruments, count: int, more: Mapping[str, Field] | None = None) -> None:
        self._mesh = instruments.subdomain.mesh
        self._ambient = instruments.ambient
        scalars = {"temperature": instruments.temperature, **(more or {})}
        scalars |= {f"tracer_{name}": tracer.value for name, tracer in instruments.tracers.items()}
        fields: dict[str, tuple[Field, int | None]] = {"uvw"[a]: (instruments.velocity.cartesian[a], a) for a in AXES}
        fields |= {name: (field, None) for name, field in scalars.items()}
        if self._ambient.is_level or instruments.subdomain.grid.fluid:  # it must be weighed as the temperature is
            fields["starting"] = self._ambient.temperature_field(), None
        self._names = list(fields)
        self._sampler = FieldSampler(instruments.subdomain, list(fields.values()), count)
        self._refresh = instruments.halos.of(*scalars.values(), velocity=True)

    def place(self, x: Array, y: Array, z: Array) -> None:
        self._sampler.place(x, y, z)
        elevation = self._mesh.elevation_at(self._mesh.x.wrapped(x), self._mesh.y.wrapped(y))
        self._lapse = LAPSE_RATE * (z + elevation)
        self._starting = self._ambient.on_mesh(z, elevation)

    def sample(self) -> dict[str, Array]:
        """Velocity, thermometer temperature, warming since the start, and tracers, on every rank."""
        self._refresh()
        values = dict(zip(self._names, self._sampler.sample(), strict=True))
        potential = values["temperature"]
        starting = values.pop("starting", self._starting)
        return values | {"temperature": potential - self._lapse, "warming": np.asarray(potential - starting)}
