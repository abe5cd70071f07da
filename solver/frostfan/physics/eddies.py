"""The closures that carry their own turbulent energy, `k-epsilon` and `stable`. They advance after each step."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from frostfan_kernels import deardorff, k_epsilon
from frostfan_kernels import eddies as kernels
from frostfan_kernels.activity import Columns
from frostfan_kernels.backends import Task
from frostfan_kernels.constants import KARMAN
from frostfan_kernels.convection import van_leer
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import Field, Line, Scalar, Z
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.scalars import Fluxes
from frostfan_kernels.sources import GroundExchange, Supply

from ..case.air import Air
from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect, Stage
from ..flow.fields import Stirring, Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from ..flow.sweeps import Sweeps, Workspace
from .closures import mixing_length
from .surface_layer import eddies_in_balance, mixing_of_eddies

_NAMES = {"stable": ("turbulent_energy",), "k-epsilon": ("turbulent_energy", "dissipation")}
_FAST_PAIRS = 2  # of sweeps, after one on the active columns


def declare(case: Case) -> Iterator[Effect]:
    if names := _NAMES.get(case.turbulence.model):
        yield Effect(
            varies_by_place=False,
            changes_the_night=bool(case.turbulence.least_viscosity) or case.air.overturns,
            stage=Stage.CLOSURE,
            build=partial(Eddies, case),
            fields=1 + len(names),
            cost=0.25 * len(names),
            stores=names,
        )


class Eddies(Process):
    settles_at_once = True

    def __init__(
        self,
        case: Case,
        *,
        subdomain: Subdomain,
        ambient: Ambient,
        halos: Halos,
        velocity: Velocity,
        temperature: Transported,
        viscosity: Field,
        diffusivity: Diffusivity,
        columns: Columns,
        workspace: Workspace,
        ground_drag: GroundExchange | None = None,
        leaf_drag: Field | None = None,
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        z = subdomain.mesh.z
        names = _NAMES[case.turbulence.model]
        values = [block.field() for _ in names]
        changes = workspace.change[: len(names)]
        rates = (workspace.residual[-1], workspace.spare[-1])[: len(names)]  # the sweeps leave those alone
        self.state = dict(zip(names, values, strict=True))
        self._stirring = Stirring(kernels.Gains(Scalar(), rates, changes))
        self.provides = {"modelled_energy": values[0], "stirring": self._stirring}
        duration = self._stirring.gains.duration

        profiles = eddies_in_balance(case.air, z.centres)
        is_stable = case.turbulence.model == "stable"
        incoming = [
            block.line(Z, z.padded(profile)) if is_stable else ambient.add_profile(name, profile)
            for name, profile in zip(names, profiles, strict=False)
        ]
        for value, profile, line in zip(values, profiles, incoming, strict=False):
            block.backend.write(value, profile[:, None, None])
            halos.set_inflow(value, line)

        comes_in = bool(case.air.wind and case.boundaries.open_axes)
        is_modelled = comes_in and not case.turbulence.inflow_eddies
        is_held = is_modelled and not case.boundaries.follows_upstream
        self.drags = [_stress_from_aloft(case.air, subdomain, profiles[0][-1])] if is_held else []
        closure: kernels.Closure
        of_the_wind = None
        if is_stable:
            closure = _deardorff(case, subdomain)
            prandtl_numbers: Sequence[float] = deardorff.PRANDTL_NUMBERS
            if is_modelled:
                mixing_of = zip(("viscosity", "diffusivity"), mixing_of_eddies(*profiles), strict=True)
                of_the_wind = [ambient.add_profile(name, each) for name, each in mixing_of]
        else:
            closure = _k_epsilon(case, subdomain, incoming if is_held else None)
            prandtl_numbers = k_epsilon.PRANDTL_NUMBERS

        wall = None
        if ground_drag:
            wall = kernels.Wall(ground_drag.speed, subdomain.in_layer(0, 1 / z.centres[0]), ground_drag.sliding)
        per_kelvin = Scalar(case.air.buoyancy_per_kelvin)
        mixing = kernels.Mixing(grid, velocity.cartesian, viscosity, temperature.value, per_kelvin, leaf_drag, wall)
        links = [metrics.link for metrics in grid.axes]
        matrices = [
            UpwindMatrix(
                grid, velocity.faces, Diffusivity(viscosity, 1 / prandtl), links, [kernels.Decay(rate)], duration
            )
            for prandtl, rate in zip(prandtl_numbers, rates, strict=True)
        ]
        fluxes = [Fluxes(matrix, van_leer, value) for matrix, value in zip(matrices, values, strict=True)]
        self._find_sources = block.bind(
            kernels.eddy_sources(closure, mixing, fluxes, rates, changes), after=halos.of(*values)
        )
        calm = Scalar(case.turbulence.least_viscosity)

        def update(changes: Sequence[Field] | None) -> list[Task]:
            call = kernels.eddy_mixing(closure, mixing, values, changes, calm, of_the_wind, diffusivity.viscosity)
            return [block.bind(call), halos.of(viscosity, diffusivity.viscosity)]

        sweeps = Sweeps(block, matrices, columns.active, workspace)
        self._update = block.backend.chain(update(None))
        self._transport = block.backend.chain(
            [sweeps.first, *_FAST_PAIRS * [sweeps.bind_pair(columns.fast)], *update(changes)]
        )

    def start(self, resumed: bool) -> None:
        self._update()

    def accept(self, step: Step) -> None:
        self._stirring.gains.duration.value = step.duration
        self._find_sources()
        for add in self._stirring.sources:
            add()
        self._transport()


def _deardorff(case: Case, subdomain: Subdomain) -> deardorff.Deardorff:
    """Near the ground its length is the one that gives the log law."""
    ground = case.boundaries.ground
    z = subdomain.mesh.z
    heights = z.padded(z.centres) + (ground.roughness if ground.is_rough else 0.0)
    if ground.type == "slip":
        heights += z.length
    return deardorff.Deardorff(
        mixing_length(subdomain, case.turbulence.constant / deardorff.SMAGORINSKY_CONSTANT),
        subdomain.block.line(Z, KARMAN * heights / deardorff.SMAGORINSKY_CONSTANT),
        Scalar(case.turbulence.prandtl),
    )


def _k_epsilon(case: Case, subdomain: Subdomain, held: Sequence[Line] | None) -> k_epsilon.KEpsilon:
    """Where the stated wind comes in unchanged, the top layer keeps the k and ε that come with it."""
    prandtl = case.turbulence.prandtl
    return k_epsilon.KEpsilon(
        Scalar(prandtl),
        Scalar(k_epsilon.stable_buoyancy_factor(prandtl)),
        longest=Scalar(KARMAN * subdomain.mesh.z.length),
        held=k_epsilon.HeldLayer(subdomain.in_layer(-1), held) if held else None,
    )


def _stress_from_aloft(air: Air, subdomain: Subdomain, energy: float) -> Supply:
    """The lid stands for the air above it, which drags the top layer along."""
    z = subdomain.mesh.z
    aloft = air.wind_at(z.length)
    stress = energy * k_epsilon.C_MU**0.5 * aloft / (np.hypot(*aloft) or 1.0)
    per_depth = subdomain.in_layer(-1, 1 / z.widths[-1])
    return Supply([[Scalar(part), per_depth] for part in (*stress, 0.0)])
