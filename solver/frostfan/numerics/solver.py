"""One implicit time step: second-order backward differences, solved by SIMPLE iterations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from frostfan_kernels.language import Scalar
from frostfan_kernels.statistics import step_measures

from ..case.schema import Numerics
from ..flow.process import Process, Step, own_step
from ..flow.state import Flow
from ..parallel.totals import Totals
from .activity import Activity
from .momentum import MomentumEquation
from .pressure import PressureCorrection
from .sweeps import Workspace
from .time_levels import TimeLevels
from .transport import ScalarEquation


@dataclass(frozen=True)
class Effort:
    """How hard to work on a step."""

    sweep_pairs: int  # after the first sweep
    tolerance: float  # on the rms error of the velocity, in m/s
    is_retry: bool = False


@dataclass(frozen=True)
class StepReport:
    iterations: int
    unsolved: str | None = None  # what did not converge
    measures: Totals | None = None  # of the flow, if all did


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
        self.heat, self._volume = self.scalars[0], flow.mesh.volume
        temperature = flow.temperature.value
        fields = flow.components, flow.viscosity, temperature, flow.active.cells
        halo = flow.halo(temperature, velocity=bool(flow.grid.slopes))
        self.measures = flow.block.bind(step_measures(flow.grid, *fields, self.levels.guess_share), after=halo)

    def advance(self, step: Step, previous_duration: float, effort: Effort) -> StepReport:
        """Iterate until the error left meets the tolerance. After a failure, call `levels.undo`."""
        self.levels.begin(step.duration, previous_duration)
        for process in reversed(self.processes):  # open sides come first, and change the guess as they measure it
            process.measure_guess(own_step(process, step))
        for process in self.processes:
            process.prepare(own_step(process, step))
        self.activity.mark()
        corrections = [self._correct(effort, is_first=True)]
        if effort.is_retry and not math.isfinite(corrections[0]["change"]):  # before it spreads, and hides its place
            return StepReport(1, unsolved="the velocity")
        while True:
            for scalar in self.scalars:
                scalar.iterate(effort.sweep_pairs)
            corrections.append(self._correct(effort, is_first=False))
            # Most steps end after two iterations, and then one wait serves for the divergence too.
            divergence = self.pressure.divergence.measure_later() if len(corrections) == 2 else None
            changes = [math.sqrt(each["change"] / self._volume) for each in corrections]
            opening = max(changes[:2])  # heat from a wall moves no air before the second iteration
            if self._error_left(changes) <= effort.tolerance + self.numerics.iteration_tolerance * opening < math.inf:
                break
            if len(changes) >= self.numerics.max_iterations or not changes[-1] <= 4 * opening < math.inf:
                return StepReport(len(changes), unsolved="the velocity")
        if not self.pressure.refine(self.numerics.divergence_tolerance / step.duration, divergence):
            return StepReport(len(changes), unsolved="the pressure")
        measures = self.measures.measure_later()
        for process in self.processes:
            process.measure_outcome()
        for scalar in self.scalars:
            if not scalar.finish(effort.sweep_pairs):
                return StepReport(len(changes), unsolved=f"the {scalar.name}")
        return StepReport(len(changes), measures=measures)

    def _correct(self, effort: Effort, is_first: bool) -> Totals:
        """One is never enough: buoyancy from an extrapolated temperature makes waves grow."""
        self.momentum.predict(effort.sweep_pairs, everywhere=is_first)
        return self.pressure.correct(is_first)

    @staticmethod
    def _error_left(changes: list[float]) -> float:
        """The sum of the changes still to come, if they keep shrinking as the last one did."""
        shrink = min(changes[-1] / changes[-2], 0.9) if changes[-2] else 0.9
        return changes[-1] * shrink / (1 - shrink)
