"""The k-ε closure, advanced after each step with the flow that the step ended on."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import k_epsilon as kernels
from frostfan_kernels.backends import Array, Task
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import PADDING, Field, Line, Scalar, Z
from frostfan_kernels.relaxation import UpwindMatrix, relax
from frostfan_kernels.sources import Supply

from ..case.air import Air, Turbulence
from ..case.boundaries import Boundaries
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain

_NAMES = ("turbulent_energy", "dissipation")
_SWEEP_PAIRS = 3
_CALM_FRICTION = 0.002  # m/s, which leaves the air a few times as viscous as it is by itself


def declare(case: Case) -> Iterator[Effect]:
    if case.turbulence.model == "k-epsilon":
        yield Effect(
            varies_by_place=False,
            changes_the_night=True,
            stage=Stage.CLOSURE,
            build=partial(KEpsilon, case.turbulence, case.air),
            fields=8,
            cost=0.5,
            stores=_NAMES,
        )


class KEpsilon(Process):
    """k and ε start, and come in, as in a neutral surface layer under the wind at its stated height.

    Between open sides the top layer keeps that k and ε, and the lid supplies the layer's stress.
    """

    def __init__(
        self,
        settings: Turbulence,
        air: Air,
        *,
        subdomain: Subdomain,
        boundaries: Boundaries,
        halos: Halos,
        velocity: Velocity,
        temperature: Transported,
        viscosity: Field,
        ground_friction: Field | None = None,
        leaf_drag: Field | None = None,
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        z = subdomain.mesh.z
        values, spares, rates, rhs = ([block.field() for _ in _NAMES] for _ in range(4))
        self.state = dict(zip(_NAMES, values, strict=True))
        self.provides = {"modelled_energy": values[0]}
        self._duration = Scalar()

        profiles = _surface_layer(air, z.centres)
        incoming = [block.line(Z, z.padded(profile)) for profile in profiles]
        for value, spare, profile, line in zip(values, spares, profiles, incoming, strict=True):
            block.backend.write(value, profile[:, None, None])
            halos.set_inflow(value, line)
            halos.set_inflow(spare, line)
        held = None
        if air.wind and boundaries.open_axes:
            held = _in_layer(subdomain, -1, 1.0), incoming
            aloft = air.wind.velocity(z.length)
            stress = profiles[0][-1] * kernels.C_MU**0.5 * aloft / (np.hypot(*aloft) or 1.0)
            per_depth = _in_layer(subdomain, -1, 1 / z.widths[-1])
            self.drags = [Supply([[Scalar(part), per_depth] for part in (*stress, 0.0)])]

        wall = kernels.Wall(ground_friction, _in_layer(subdomain, 0, 1 / z.centres[0])) if ground_friction else None
        stability = Scalar(air.buoyancy_per_kelvin / settings.prandtl)
        mixing = kernels.Mixing(grid, velocity.cartesian, viscosity, temperature.value, stability, leaf_drag, wall)
        find_sources = block.bind(
            kernels.k_epsilon_sources(mixing, values, held, self._duration, rates, rhs),
            after=halos.of(temperature.value, velocity=True),
        )
        links = [metrics.link for metrics in grid.axes]
        matrices = [
            UpwindMatrix(
                grid, velocity.faces, Diffusivity(viscosity, 1 / prandtl), links, [kernels.Decay(rate)], self._duration
            )
            for prandtl, rate in zip(kernels.PRANDTL_NUMBERS, rates, strict=True)
        ]
        sweep_pair: list[Task] = [
            block.bind(relax(matrices, rhs, guess, result), after=halos.of(*guess))
            for guess, result in ((values, spares), (spares, values))
        ]
        longest = Scalar(KARMAN * z.length)
        update = block.bind(kernels.k_epsilon_viscosity(values, longest, Scalar(settings.least_viscosity), viscosity))
        self._update = block.backend.chain([update, halos.of(viscosity)])
        self._advance = block.backend.chain([find_sources, *sweep_pair * _SWEEP_PAIRS, self._update])

    def start(self, resumed: bool) -> None:
        self._update()

    def accept(self, step: Step) -> None:
        self._duration.value = step.duration
        self._advance()


def _in_layer(subdomain: Subdomain, layer: int, value: float) -> Line:
    """0 in all others."""
    values = np.zeros(len(subdomain.mesh.z))
    values[layer] = value
    return subdomain.block.line(Z, np.pad(values, PADDING))


def _surface_layer(air: Air, heights: Array) -> list[Array]:
    """k and ε after Richards and Hoxey (1993)."""
    friction = _CALM_FRICTION
    if wind := air.wind:
        friction = max(friction, KARMAN * wind.speed / np.log(max(wind.height / wind.roughness, 10)))
    return [np.full(len(heights), friction**2 / kernels.C_MU**0.5), friction**3 / (KARMAN * heights)]
