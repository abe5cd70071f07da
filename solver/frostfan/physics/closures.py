"""A constant viscosity, and the Smagorinsky closures, which find theirs once a step from the guess of its end."""

from collections.abc import Iterator
from functools import partial

from frostfan_kernels import turbulence as kernels
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.language import Field, Scalar, Z

from ..case.air import Turbulence
from ..case.boundaries import Boundaries
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain


def declare(case: Case) -> Iterator[Effect]:
    settings = case.turbulence
    if settings.model == "k-epsilon":
        return
    eddies = partial(EddyViscosity, settings, case.air.buoyancy_per_kelvin)
    yield Effect(
        varies_by_place=False,
        changes_the_night=bool(settings.viscosity or settings.least_viscosity),  # it mixes even air at rest
        stage=Stage.CLOSURE,
        build=eddies if settings.viscosity is None else partial(ConstantViscosity, settings.viscosity),
    )


class ConstantViscosity(Process):
    def __init__(self, value: float, *, subdomain: Subdomain, halos: Halos, viscosity: Field) -> None:
        subdomain.block.backend.write(viscosity, value)
        halos.of(viscosity)()
        self.provides = {"modelled_energy": Scalar(0.0)}


class EddyViscosity(Process):
    def __init__(
        self,
        settings: Turbulence,
        buoyancy_per_kelvin: float,
        *,
        subdomain: Subdomain,
        boundaries: Boundaries,
        halos: Halos,
        velocity: Velocity,
        temperature: Transported,
        viscosity: Field,
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        factors = [(settings.constant * axis.padded_widths) ** (2 / 3) for axis in subdomain.mesh.axes]
        length = kernels.MixingLength(tuple(block.line(axis, factor) for axis, factor in enumerate(factors)))
        least = Scalar(settings.least_viscosity)
        if settings.model == "smagorinsky":
            call = kernels.smagorinsky(grid, velocity.cartesian, length, least, viscosity)
        else:
            ground = boundaries.ground
            z = subdomain.mesh.z
            heights = z.padded(z.centres) + (ground.roughness if ground.is_rough else 0.0)
            near_wall = block.line(Z, 0 * heights if ground.type == "slip" else 1 / (KARMAN * heights) ** 2)
            stability = Scalar(buoyancy_per_kelvin / settings.prandtl)
            call = kernels.stable_smagorinsky(
                grid, velocity.cartesian, temperature.value, length, near_wall, stability, least, viscosity
            )
        self._update = block.backend.chain([block.bind(call), halos.of(viscosity)])
        self.provides = {"modelled_energy": kernels.SubgridEnergy(grid, viscosity, least)}

    def prepare(self, step: Step) -> None:
        self._update()
