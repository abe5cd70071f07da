"""One implicit time step: second-order backward differences, solved by SIMPLE iterations."""

from dataclasses import dataclass, replace

from frostfan_kernels.language import Scalar
from frostfan_kernels.statistics import step_measures

from ..case.schema import Numerics
from ..flow.process import Step
from ..flow.processes import Processes
from ..flow.state import Flow
from ..parallel.totals import Totals
from .activity import Activity
from .iterations import Effort, Iterations
from .momentum import MomentumEquation
from .pressure import PressureCorrection
from .time_levels import TimeLevels
from .transport import ScalarEquation


@dataclass(frozen=True)
class StepReport:
    iterations: int
    unsolved: str | None = None  # what did not converge
    measures: Totals | None = None  # of the flow, if all did
    predictor_error: float = 0.0
    needed: int = 0  # of the iterations


class Solver:
    def __init__(self, flow: Flow, processes: Processes, numerics: Numerics, buoyancy_per_kelvin: float) -> None:
        subdomain = flow.subdomain
        velocity = flow.velocity
        temperature = flow.temperature.value
        tau = flow.forcing.tau
        self._processes = processes
        self._numerics = numerics
        self._volume = subdomain.mesh.volume
        workspace = flow.workspace
        self.levels = TimeLevels(subdomain, flow.halos, velocity, flow.pressure, flow.scalars, flow.forcing)
        self.activity = Activity(flow, numerics, buoyancy_per_kelvin)
        self.momentum = MomentumEquation(
            subdomain,
            flow.boundaries,
            flow.scheme.momentum,
            velocity,
            flow.pressure.value,
            temperature,
            flow.viscosity,
            flow.forcing,
            processes.forces,
            processes.drags,
            flow.columns,
            self.activity.is_everywhere,
            workspace,
            boost=Scalar(1 / numerics.relaxation.velocity) if numerics.coupling == "simple" else 1.0,
        )
        self.pressure = PressureCorrection(
            subdomain,
            flow.halos,
            velocity,
            flow.pressure.value,
            tau,
            self.momentum.matrices,
            workspace,
            self.activity,
            numerics,
        )
        self.scalars = [
            ScalarEquation(
                subdomain,
                flow.halos,
                flow.scheme.scalars,
                scalar,
                velocity,
                flow.diffusivity,
                tau,
                processes.heat_sinks if scalar is flow.temperature else processes.tracer_sinks(scalar.name),
                flow.columns,
                workspace,
                numerics.iteration_tolerance,
                has_open_sides=bool(flow.boundaries.open_axes),
                follows_the_correction=scalar is flow.temperature,
                background=flow.ambient.level_temperature if scalar is flow.temperature else None,
            )
            for scalar in flow.scalars
        ]
        self.heat = self.scalars[0]
        active = flow.columns.active.cells
        self.measures = subdomain.block.bind(
            step_measures(subdomain.grid, velocity.levels, flow.viscosity, temperature, active, self.activity.courant),
            after=flow.halos.of(temperature, velocity=True),
        )

    def advance(self, step: Step, previous_duration: float, effort: Effort) -> StepReport:
        """Iterate until the error left meets the tolerance. After a failure, call `levels.undo`."""
        self._processes.before_step(step)
        self.levels.begin(step.duration, previous_duration)
        self._processes.prepare(step)
        self.activity.mark()
        if self.activity.is_everywhere:  # though not in the run that this one starts from
            effort = replace(effort, nearby=0)
        iterations = Iterations(self._volume, effort, self._numerics)
        self._correct_velocity(iterations, effort)
        while not iterations.are_done:
            if iterations.have_failed:
                return StepReport(iterations.count, unsolved="the velocity")
            for scalar in self.scalars:
                scalar.iterate(effort.sweep_pairs)
            self._correct_velocity(iterations, effort)
            if iterations.count == iterations.planned:  # most steps end here, and one wait then serves for this too
                measures = self.measures.measure_later()
        if iterations.count > iterations.planned:
            measures = self.measures.measure_later()
        divergence_tolerance = self._numerics.divergence_tolerance / step.duration
        if measures["divergence"] > divergence_tolerance:
            if not self.pressure.refine(divergence_tolerance):
                return StepReport(iterations.count, unsolved="the pressure")
            measures = self.measures.measure_later()
        self._processes.measure_outcome()
        for scalar in self.scalars:
            if not scalar.finish(effort.sweep_pairs):
                return StepReport(iterations.count, unsolved=f"the {scalar.name}")
        return StepReport(
            iterations.count, measures=measures, predictor_error=iterations.opening_change, needed=iterations.needed
        )

    def _correct_velocity(self, iterations: Iterations, effort: Effort) -> None:
        number = iterations.count
        if number > effort.nearby:
            self.momentum.forget()
        self.momentum.predict(effort.sweep_pairs, is_first=number == 0)
        iterations.add(self.pressure.correct(number, is_nearby=number < effort.nearby))
