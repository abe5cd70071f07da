"""Boussinesq buoyancy, measured from the starting profile."""

from collections.abc import Iterator
from functools import partial

from frostfan_kernels import sources
from frostfan_kernels.language import Sampled, Scalar
from frostfan_kernels.terms import Force
from frostfan_kernels.terrain import SlopeForce

from ..case.air import Air
from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect
from ..flow.fields import Pressure, Transported
from ..flow.process import Process
from ..flow.subdomain import Subdomain


def declare(case: Case) -> Iterator[Effect]:
    yield Effect(
        varies_by_place=False,
        changes_the_night=False,
        build=partial(Buoyancy, case.air),
        shapes_the_air=(("air", "temperature"), ("air", "gravity"), ("air", "reference_temperature")),
    )


class Buoyancy(Process):
    """An inversion that follows sloping ground is colder than the air aloft beside it, and so drains."""

    def __init__(
        self, air: Air, *, subdomain: Subdomain, ambient: Ambient, temperature: Transported, pressure: Pressure
    ) -> None:
        per_kelvin = Scalar(air.buoyancy_per_kelvin)
        vertical = sources.Buoyancy(temperature.value, ambient.temperature, per_kelvin)
        forces: list[Force] = [vertical]
        if subdomain.grid.slopes:
            aloft = Scalar(float(air.temperature.potential(subdomain.mesh.z.length)))
            starting: Sampled = ambient.temperature if ambient.is_level else aloft
            beside = sources.Shifted(starting, ambient.warming_aloft) if ambient.changes else starting
            forces.append(
                SlopeForce(subdomain.grid, pressure.value, temperature.value, beside, per_kelvin, vertical.upward)
            )
        self.forces = forces
