"""Closures: the eddy viscosity, found once a step from the guess of its end."""

from frostfan_kernels import turbulence as kernels
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.language import Call, Scalar, Z

from ..case.air import Turbulence
from ..flow.process import Process, Step
from ..flow.state import Flow


class ConstantViscosity(Process):
    def __init__(self, flow: Flow, viscosity: float) -> None:
        flow.block.backend.write(flow.viscosity, viscosity)
        flow.halo(flow.viscosity)()


class EddyViscosity(Process):
    def __init__(self, flow: Flow, call: Call) -> None:
        self._update = flow.block.backend.chain([flow.block.bind(call), flow.halo(flow.viscosity)])

    def prepare(self, step: Step) -> None:
        self._update()


def closure(flow: Flow, settings: Turbulence, buoyancy_per_kelvin: float) -> Process:
    if settings.viscosity is not None:
        return ConstantViscosity(flow, settings.viscosity)
    factors = (settings.constant * axis.padded_widths for axis in flow.mesh.axes)
    length = kernels.MixingLength(tuple(flow.block.line(n, factor ** (2 / 3)) for n, factor in enumerate(factors)))
    least = Scalar(settings.least_viscosity)
    if settings.model == "smagorinsky":
        return EddyViscosity(flow, kernels.smagorinsky(flow.grid, flow.cartesian, length, least, flow.viscosity))
    ground, z = flow.boundaries.ground, flow.mesh.z
    heights = z.padded(z.centres) + (ground.roughness if ground.is_rough else 0.0)
    near_wall = flow.block.line(Z, (ground.type != "slip") / (KARMAN * heights) ** 2)
    stability = Scalar(buoyancy_per_kelvin / settings.prandtl)
    call = kernels.stable_smagorinsky(
        flow.grid, flow.cartesian, flow.temperature.value, length, near_wall, stability, least, flow.viscosity
    )
    return EddyViscosity(flow, call)
