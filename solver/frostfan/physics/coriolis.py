"""The Coriolis force, with the pressure gradient that balances it in the stated wind."""

from collections.abc import Iterator
from functools import partial

from frostfan_kernels import sources
from frostfan_kernels.language import Scalar, Z

from ..case.air import Air
from ..case.schema import Case
from ..flow.effect import Effect
from ..flow.fields import Velocity
from ..flow.process import Process
from ..flow.subdomain import Subdomain


def declare(case: Case) -> Iterator[Effect]:
    if case.air.coriolis_parameter:
        build = partial(Coriolis, case.air)
        yield Effect(varies_by_place=False, changes_the_night=False, build=build)


class Coriolis(Process):
    def __init__(self, air: Air, *, velocity: Velocity, subdomain: Subdomain) -> None:
        z = subdomain.mesh.z
        balanced = [subdomain.block.line(Z, part) for part in air.wind_at(z.padded(z.centres))]
        self.forces = [sources.Coriolis(velocity.cartesian, balanced, Scalar(air.coriolis_parameter))]
