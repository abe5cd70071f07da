"""Boussinesq buoyancy, measured from the starting profile."""

from frostfan_kernels import sources
from frostfan_kernels.language import Sampled, Scalar
from frostfan_kernels.terrain import SlopeForce

from ..case.air import Air
from ..flow.process import Process
from ..flow.state import Flow


class Buoyancy(Process):
    """An inversion that follows sloping ground is colder than the air aloft beside it, and so drains."""

    def __init__(self, flow: Flow, air: Air) -> None:
        temperature, background, per_kelvin = (
            flow.temperature.value,
            flow.ambient.temperature,
            Scalar(air.buoyancy_per_kelvin),
        )
        vertical = sources.Buoyancy(temperature, background, per_kelvin)
        self.forces = [vertical]
        if flow.grid.slopes:
            aloft = Scalar(float(air.temperature.potential(flow.mesh.z.length)))
            beside: Sampled = background if flow.ambient.is_level else aloft
            self.forces = [
                vertical,
                SlopeForce(flow.grid, flow.pressure, temperature, beside, per_kelvin, vertical.upward),
            ]
