"""A constant viscosity, and Smagorinsky's, which is found once a step from the guess of its end."""

from collections.abc import Iterator
from functools import partial

from frostfan_kernels import turbulence as kernels
from frostfan_kernels.language import Field, Scalar

from ..case.air import Turbulence
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.fields import Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain


def declare(case: Case) -> Iterator[Effect]:
    settings = case.turbulence
    if not settings.carries_energy:
        yield Effect(
            varies_by_place=False,
            changes_the_night=bool(settings.viscosity or settings.least_viscosity),  # it mixes even air at rest
            stage=Stage.CLOSURE,
            build=partial(Smagorinsky, settings)
            if settings.viscosity is None
            else partial(ConstantViscosity, settings.viscosity),
        )


def mixing_length(subdomain: Subdomain, constant: float) -> kernels.MixingLength:
    factors = [(constant * axis.padded_widths) ** (1 / 3) for axis in subdomain.mesh.axes]
    return kernels.MixingLength(tuple(subdomain.block.line(axis, factor) for axis, factor in enumerate(factors)))


class ConstantViscosity(Process):
    def __init__(self, value: float, *, subdomain: Subdomain, halos: Halos, viscosity: Field) -> None:
        subdomain.block.backend.write(viscosity, value)
        halos.of(viscosity)()
        self.provides = {"modelled_energy": Scalar(0.0)}


class Smagorinsky(Process):
    def __init__(
        self, settings: Turbulence, *, subdomain: Subdomain, halos: Halos, velocity: Velocity, viscosity: Field
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        least = Scalar(settings.least_viscosity)
        length = mixing_length(subdomain, settings.constant)
        call = kernels.smagorinsky(grid, velocity.cartesian, length, least, viscosity)
        self._update = block.backend.chain([block.bind(call), halos.of(viscosity)])
        self.provides = {"modelled_energy": kernels.SubgridEnergy(grid, viscosity, least)}

    def prepare(self, step: Step) -> None:
        self._update()
