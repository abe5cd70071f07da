"""Boussinesq buoyancy, measured from the starting profile."""

from frostfan_kernels import sources
from frostfan_kernels.language import Scalar, Z

from ..case.air import Air
from ..flow.process import Process
from ..flow.state import Flow


class Buoyancy(Process):
    def __init__(self, flow: Flow, air: Air) -> None:
        z = flow.mesh.z
        background = flow.block.line(Z, z.padded(air.temperature.potential(z.centres)))
        self.forces = [sources.Buoyancy(flow.temperature.value, background, Scalar(air.buoyancy_per_kelvin))]
