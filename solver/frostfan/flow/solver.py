"""One implicit time step: second-order backward differences, solved by SIMPLE iterations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from frostfan_kernels.language import Scalar

from ..case.schema import Numerics
from .activity import Activity
from .momentum import MomentumEquation
from .pressure import PressureCorrection
from .process import Process, Step, own_step
from .state import Flow
from .sweeps import Workspace
from .time_levels import TimeLevels
from .transport import ScalarEquation


@dataclass(frozen=True)
class Effort:
    """How hard to work on a step."""

    sweep_pairs: int  # after the first sweep
    tolerance: float  # on the rms error of the velocity, in m/s


@dataclass(frozen=True)
class StepReport:
    iterations: int
    unsolved: str | None = None  # what did not converge


class Solver:
    def __init__(
        self, flow: Flow, processes: Sequence[Process], numerics: Numerics, buoyancy_per_kelvin: float
    ) -> None:
        self.processes, self.numerics = processes, numerics
        self.workspace = workspace = Workspace(flow.block)
        self.levels = TimeLevels(flow)
        self.activity = Activity(flow, numerics, buoyancy_per_kelvin)
        boost = Scalar(1 / numerics.relaxation.velocity) if numerics.coupling == "simple" else 1.0
        self.momentum = MomentumEquation(flow, processes, workspace, boost)
        self.pressure = PressureCorrection(flow, self.momentum, workspace, numerics)
        heat_sinks = [sink for process in processes for sink in process.heat_sinks]
        self.scalars = [
            ScalarEquation(flow, scalar, () if n else heat_sinks, workspace, numerics.iteration_tolerance)
            for n, scalar in enumerate(flow.scalars)
        ]
        self.heat = self.scalars[0]

    def advance(self, step: Step, previous_duration: float, effort: Effort) -> StepReport:
        """Iterate until the error left meets the tolerance. After a failure, call `levels.undo`."""
        self.levels.begin(step.duration, previous_duration)
        for process in self.processes:
            process.prepare(own_step(process, step))
        self.activity.mark()
        changes: list[float] = []
        while True:
            self.momentum.predict(effort.sweep_pairs, everywhere=not changes)
            changes.append(self.pressure.correct())
            opening = max(changes[:2])  # heat from a wall moves no air before the second iteration
            if self._error_left(changes) <= effort.tolerance + self.numerics.iteration_tolerance * opening < math.inf:
                break
            if len(changes) == self.numerics.max_iterations or not changes[-1] <= 4 * opening < math.inf:
                return StepReport(len(changes), unsolved="the velocity")
            for scalar in self.scalars:
                scalar.iterate(effort.sweep_pairs)
        if not self.pressure.refine(self.numerics.divergence_tolerance / step.duration):
            return StepReport(len(changes), unsolved="the pressure")
        for scalar in self.scalars:
            if not scalar.finish(effort.sweep_pairs):
                return StepReport(len(changes), unsolved=f"the {scalar.name}")
        return StepReport(len(changes))

    @staticmethod
    def _error_left(changes: list[float]) -> float:
        """The sum of the changes still to come, if they keep shrinking as the last one did.

        One iteration is never enough: buoyancy from an extrapolated temperature makes waves grow.
        """
        if len(changes) < 2:
            return math.inf
        shrink = min(changes[-1] / changes[-2], 0.9) if changes[-2] else 0.9
        return changes[-1] * shrink / (1 - shrink)
