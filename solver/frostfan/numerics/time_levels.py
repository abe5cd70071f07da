"""Shift the fields from one step to the next, or back."""

from frostfan_kernels import history
from frostfan_kernels.backends import Task
from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.terrain import upward_part

from ..flow.state import Flow
from ..parallel.halo import Bounded, Halo


class TimeLevels:
    """Backward differences on uneven steps; the very first step is backward Euler."""

    def __init__(self, flow: Flow) -> None:
        block, stepped = flow.block, [*flow.components, *(scalar.levels for scalar in flow.scalars)]
        self._tau, self.guess_share, self.history_share = flow.tau, Scalar(), Scalar()
        pressures = flow.pressure, flow.old_pressure
        begin = block.bind(history.begin_step(stepped, *pressures, self.guess_share, self.history_share))
        tasks: list[Task] = [begin, flow.halo(flow.temperature.value, velocity=True, pressure=True)]
        if flow.grid.slopes:  # the momentum equation and its sources are written for the upward velocity
            halo = Halo(block, list(map(Bounded, flow.rhs[:Z])))
            tasks.append(block.bind(upward_part(flow.grid, flow.rhs, flow.rhs[Z]), after=halo))
        self._begin = block.backend.chain(tasks)
        self.undo = block.bind(history.undo_step(stepped, *pressures))

    def begin(self, duration: float, previous_duration: float) -> None:
        ratio = duration / previous_duration if previous_duration else 0.0
        self.guess_share.value = ratio
        self.history_share.value = ratio**2 / (1 + 2 * ratio)
        self._tau.value = duration * (1 + ratio) / (1 + 2 * ratio)
        self._begin()
