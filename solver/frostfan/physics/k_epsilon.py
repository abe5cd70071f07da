"""The k-ε closure, advanced after each step with the flow that the step ended on."""

import numpy as np

from frostfan_kernels import k_epsilon as kernels
from frostfan_kernels.backends import Array, Task
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import HALO, Field, Scalar, Z
from frostfan_kernels.relaxation import UpwindMatrix, relax
from frostfan_kernels.sources import Supply

from ..case.air import Air, Turbulence
from ..flow.process import Process, Step
from ..flow.state import Flow

_SWEEP_PAIRS = 3
_CALM_FRICTION = 0.002  # m/s, which leaves the air a few times as viscous as it is by itself


class KEpsilon(Process):
    """k and ε start, and come in, as in a neutral surface layer under the wind at its stated height.

    Between open sides the top layer keeps that k and ε, and the lid supplies the layer's stress.
    """

    def __init__(
        self, flow: Flow, settings: Turbulence, air: Air, friction: Field | None, leaf_drag: Field | None
    ) -> None:
        block, z, self._duration = flow.block, flow.mesh.z, Scalar()
        values, spares, rates, rhs = ([block.field(), block.field()] for _ in range(4))
        profiles = _surface_layer(air, z.centres)
        ambient = [block.line(Z, z.padded(profile)) for profile in profiles]
        for value, spare, profile, line in zip(values, spares, profiles, ambient, strict=True):
            block.backend.write(value, profile[:, None, None])
            flow.comes_in_at(value, line)
            flow.comes_in_at(spare, line)
        self.state = {"turbulent_energy": values[0], "dissipation": values[1]}
        held, layers = None, np.eye(len(z) + 2 * HALO)
        if air.wind and flow.boundaries.open_axes:
            held = block.line(Z, layers[-1 - HALO]), ambient
            aloft, top = air.wind.velocity(z.length), block.line(Z, layers[-1 - HALO] / z.widths[-1])
            stress = profiles[0][-1] * kernels.C_MU**0.5 * aloft / (np.hypot(*aloft) or 1.0)
            self.drags = [Supply([[Scalar(part), top] for part in (*stress, 0.0)])]
        wall = kernels.Wall(friction, block.line(Z, layers[HALO] / z.centres[0])) if friction else None
        stability = Scalar(air.buoyancy_per_kelvin / settings.prandtl)
        mixing = kernels.Mixing(
            flow.grid, flow.cartesian, flow.viscosity, flow.temperature.value, stability, leaf_drag, wall
        )
        links = [metrics.link for metrics in flow.grid.axes]
        matrices = [
            UpwindMatrix(
                flow.grid,
                flow.velocity,
                Diffusivity(flow.viscosity, 1 / prandtl),
                links,
                [kernels.Decay(rate)],
                self._duration,
            )
            for prandtl, rate in zip(kernels.PRANDTL_NUMBERS, rates, strict=True)
        ]
        pair: list[Task] = [
            block.bind(relax(matrices, rhs, guess, result), after=flow.halo(*guess))
            for guess, result in ((values, spares), (spares, values))
        ]
        limits = Scalar(KARMAN * z.length), Scalar(settings.least_viscosity)
        update = block.bind(kernels.k_epsilon_viscosity(values, *limits, flow.viscosity))
        self._update = block.backend.chain([update, flow.halo(flow.viscosity)])
        call = kernels.k_epsilon_sources(mixing, values, held, self._duration, rates, rhs)
        sources = block.bind(call, after=flow.halo(flow.temperature.value, velocity=True))
        self._advance = block.backend.chain([sources, *pair * _SWEEP_PAIRS, self._update])

    def start(self, resumed: bool) -> None:
        self._update()

    def accept(self, step: Step) -> None:
        self._duration.value = step.duration
        self._advance()


def _surface_layer(air: Air, heights: Array) -> list[Array]:
    """k and ε after Richards and Hoxey (1993)."""
    friction = _CALM_FRICTION
    if wind := air.wind:
        friction = max(friction, KARMAN * wind.speed / np.log(max(wind.height / wind.roughness, 10)))
    return [np.full(len(heights), friction**2 / kernels.C_MU**0.5), friction**3 / (KARMAN * heights)]
