"""The Coriolis force, with the pressure gradient that balances it in the ambient wind."""

from collections.abc import Iterator
from functools import partial

from frostfan_kernels import sources
from frostfan_kernels.language import Scalar

from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect
from ..flow.fields import Velocity
from ..flow.process import Process


def declare(case: Case) -> Iterator[Effect]:
    if case.air.coriolis_parameter:
        build = partial(Coriolis, case.air.coriolis_parameter)
        yield Effect(varies_by_place=False, changes_the_night=False, build=build)


class Coriolis(Process):
    def __init__(self, parameter: float, *, velocity: Velocity, ambient: Ambient) -> None:
        self.forces = [sources.Coriolis(velocity.cartesian, ambient.wind, Scalar(parameter))]
