"""Shift the fields from one step to the next, or back."""

from collections.abc import Sequence

from frostfan_kernels import history
from frostfan_kernels.backends import Task
from frostfan_kernels.history import Stepped
from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.terrain import upward_part

from ..flow.fields import Forcing, Pressure, Transported, Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from ..parallel.halo import Bounded, Halo


class TimeLevels:
    """Backward differences on uneven steps; the very first step is backward Euler."""

    def __init__(
        self,
        subdomain: Subdomain,
        halos: Halos,
        velocity: Velocity,
        pressure: Pressure,
        scalars: Sequence[Transported],
        forcing: Forcing,
    ) -> None:
        """The first of the scalars is the temperature."""
        block = subdomain.block
        stepped = [*velocity.levels, *(scalar.levels for scalar in scalars)]
        self._tau = forcing.tau
        self.guess_share = Scalar()
        self.history_share = Scalar()
        shift = history.begin_step(stepped, pressure.value, pressure.old, self.guess_share, self.history_share)
        tasks: list[Task] = [block.bind(shift), halos.of(scalars[0].value, velocity=True, pressure=True)]
        if subdomain.grid.slopes:  # the momentum equation and its sources are written for the upward velocity
            halo = Halo(block, list(map(Bounded, forcing.rhs[:Z])))
            tasks.append(block.bind(upward_part(subdomain.grid, forcing.rhs, forcing.rhs[Z]), after=halo))
        self._begin = block.backend.chain(tasks)
        levels: list[Stepped | Pressure] = [*stepped, pressure]
        self.undo = block.bind(history.copy([each.old for each in levels], [each.value for each in levels]))
        """The step before is lost, so the next one is backward Euler."""

    def begin(self, duration: float, previous_duration: float) -> None:
        ratio = duration / previous_duration if previous_duration else 0.0
        self.guess_share.value = ratio
        self.history_share.value = ratio**2 / (1 + 2 * ratio)
        self._tau.value = duration * (1 + ratio) / (1 + 2 * ratio)
        self._begin()
