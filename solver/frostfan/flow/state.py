"""The parts of the flow on one block. Only what puts a simulation together takes them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from frostfan_kernels.activity import Columns, Marks
from frostfan_kernels.convection import SCHEMES, Scheme
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import Field, Scalar

from ..case.boundaries import Boundaries
from ..case.schema import Case
from ..mesh import Mesh
from ..parallel.block import Block
from .ambient import Ambient
from .fields import Forcing, Pressure, Transported, Velocity
from .halos import Halos
from .instruments import Instruments
from .metrics import grid_with_surface
from .subdomain import Subdomain
from .sweeps import Workspace


@dataclass(frozen=True)
class Flow:
    """A process or a diagnostic is given those that its keyword-only parameters name."""

    subdomain: Subdomain
    boundaries: Boundaries
    scheme: Scheme
    ambient: Ambient
    velocity: Velocity
    pressure: Pressure
    temperature: Transported
    tracers: Mapping[str, Transported]
    """Every other transported scalar, by name."""
    viscosity: Field
    diffusivity: Diffusivity
    forcing: Forcing
    halos: Halos
    instruments: Instruments
    columns: Columns
    workspace: Workspace

    @staticmethod
    def of(case: Case, mesh: Mesh, block: Block, tracer_names: Sequence[str]) -> "Flow":
        """At rest, and at the starting temperature."""
        subdomain = Subdomain(block, mesh, grid_with_surface(block, mesh))
        ambient = Ambient(block, mesh, case.air, inflow_changes=case.boundaries.follows_upstream)
        velocity = Velocity(subdomain)
        pressure = Pressure(block.field(), block.field())
        viscosity = block.field()
        diffusivity = Diffusivity(viscosity, Scalar(1 / case.turbulence.prandtl))
        if case.turbulence.carries_energy:  # then the Prandtl number varies from cell to cell
            diffusivity = Diffusivity(block.field())
        temperature = Transported(subdomain, "temperature")
        tracers = {name: Transported(subdomain, name) for name in tracer_names}
        halos = Halos(subdomain, case.boundaries, ambient, velocity, pressure)
        halos.set_heat_inflow(temperature.value)
        active, fast = (Marks(block.plane(), block.plane()) for _ in range(2))
        return Flow(
            subdomain=subdomain,
            boundaries=case.boundaries,
            scheme=SCHEMES[case.numerics.convection],
            ambient=ambient,
            velocity=velocity,
            pressure=pressure,
            temperature=temperature,
            tracers=tracers,
            viscosity=viscosity,
            diffusivity=diffusivity,
            forcing=Forcing(tuple(component.rhs for component in velocity.levels), Scalar()),
            halos=halos,
            instruments=Instruments(subdomain, ambient, halos, velocity, temperature.value, tracers),
            columns=Columns(active, fast, touched=block.plane(), untouched=block.plane()),
            workspace=Workspace(block),
        )

    @property
    def scalars(self) -> list[Transported]:
        return [self.temperature, *self.tracers.values()]

    def restart_fields(self) -> dict[str, Field]:
        """The fields from which the next step follows."""
        stepped = dict(zip("uvw", self.velocity.levels, strict=True))
        stepped |= {f"scalar_{scalar.name}": scalar.levels for scalar in self.scalars}
        now = {name: levels.value for name, levels in stepped.items()} | {"pressure": self.pressure.value}
        old = {name: levels.old for name, levels in stepped.items()} | {"pressure": self.pressure.old}
        return now | {f"old_{name}": field for name, field in old.items()}
