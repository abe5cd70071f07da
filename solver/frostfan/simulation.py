"""A case put together on one block, and advanced step by step."""

import logging
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from typing import Any

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field

from .case.humidity import VAPOUR
from .case.schema import Case
from .column import Column
from .effects import Effects
from .errors import SolutionError
from .flow.clock import even_step, to_seconds
from .flow.effect import Effect
from .flow.parts import Parts
from .flow.process import Step
from .flow.processes import Processes
from .flow.starting import set_starting_temperature
from .flow.state import Flow
from .flow.steering import Steering
from .mesh import Mesh
from .numerics.conservation import Conservation
from .numerics.solver import Solver, StepReport
from .numerics.step_control import Measures, StepControl
from .parallel.block import Block

log = logging.getLogger(__name__)

_MAX_RETRIES = 8
_STEADY_CHANGE = 0.002
_BUDGETS = {"temperature": "heat_budget", VAPOUR: "water_budget"}  # their keys in a checkpoint


@dataclass
class Counts:
    steps: int = 0
    leapt_ticks: int = 0
    retries: int = 0
    iterations: int = 0
    cycles: int = 0
    active_cells: int = 0  # summed over the steps
    busiest_active_cells: int = 0  # the same, were every rank as busy as the busiest


class Simulation:
    """Built at the case's starting state. Change that state if need be, then `start` or `restore`."""

    def __init__(
        self, case: Case, mesh: Mesh, block: Block, extras: Sequence[Effect] = (), steering: Steering | None = None
    ) -> None:
        """Under a record, and with no `steering` from the night without fans, it finds its own."""
        self.steering = steering or Steering()
        self.case = case
        self.mesh = mesh
        self.block = block
        self.tick = 0
        self.counts = Counts()
        self.carried_on_from: tuple[dict[str, Any], Case] | None = None
        effects = Effects([*Effects.of(case).all, *extras])
        self.flow = flow = Flow.of(case, mesh, block, effects.tracers)
        set_starting_temperature(flow.subdomain, flow.temperature, flow.ambient, case.air.noise)
        per_kelvin = case.air.buoyancy_per_kelvin
        self.parts = Parts({**vars(flow), "steering": self.steering, "new_column": lambda: Column(self)})
        self.processes = Processes.built(effects.all, self.parts)
        self.processes.require_tracers(effects.tracers)
        self.solver = Solver(flow, self.processes, case.numerics, per_kelvin)
        self._fill_velocity_halo = flow.halos.of(velocity=True)
        self.control = StepControl(flow.subdomain, flow.temperature.bounds, case.numerics, case.time.step, per_kelvin)
        budgeted = [flow.temperature, *([flow.tracers[VAPOUR]] if case.air.moisture else [])]
        self.conservation = {scalar.name: Conservation(flow.subdomain, scalar.value) for scalar in budgeted}
        self.parts.add(
            {
                "processes": self.processes,
                "conservation": self.conservation,
                "heat_fluxes": self.solver.heat.fluxes,
                "scratch": flow.workspace.between_steps,
            }
        )

    @property
    def time(self) -> float:
        return to_seconds(self.tick)

    def start(self) -> None:
        self._start_afresh(project=bool(self.case.air.wind))  # a wind must find its way round hills and solids

    def _start_afresh(self, project: bool) -> None:
        self._start_processes(resumed=False)
        if project:
            self.solver.pressure.project(self.case.numerics.divergence_tolerance)
            self.flow.velocity.forget_past()
            self._fill_velocity_halo()
        self.control.observe(self.solver.measures.measure(), 0.0)
        for conservation in self.conservation.values():
            conservation.open()

    def carry_on(self, saved: dict[str, Any], earlier: Case, is_seamless: bool) -> None:
        """From the end of an earlier run, whose fields are loaded. The run's own clock starts at 0.

        If the fields are not just as that run left them, or no longer fit the walls, the steps start gently.
        """
        self.carried_on_from = saved, earlier
        self.processes.take_over(saved, earlier, to_seconds(saved["tick"]))
        self._restore_bounds(saved["bounds"])
        if is_seamless:
            self._start_processes(resumed=False)
            self.control.last = Measures(**saved["measures"])
            for name, conservation in self.conservation.items():
                conservation.open(saved.get(_BUDGETS[name], {"last_gain": 0.0})["last_gain"])
        else:
            self.flow.velocity.stop_in_solids()
            self._start_afresh(project=True)

    def _start_processes(self, resumed: bool) -> None:
        self.processes.start(resumed)
        self._fill_velocity_halo()

    def stored_fields(self, tallies: bool = True) -> dict[str, Field]:
        """The fields from which the next step follows."""
        return self.flow.restart_fields() | self.processes.stored_fields(tallies)

    def slow_fields(self) -> dict[str, Field]:
        """Those that a leap carries."""
        quick = {name for process in self.processes if process.settles_at_once for name in process.state}
        fields = self.stored_fields(tallies=False)
        return {name: field for name, field in fields.items() if name not in quick and not name.startswith("old_")}

    def leap(self, ticks: int, values_of: Callable[[str], Array]) -> Step:
        """A step that is not solved. Each slow field is given its values."""
        step = Step(self.time, to_seconds(ticks))
        self.processes.before_step(step)
        self._give(values_of)
        self.tick += ticks
        self.counts.leapt_ticks += ticks
        self.processes.leap(step)
        self._start_processes(resumed=True)
        return step

    def land(self, values_of: Callable[[str], Array]) -> None:
        """The steps go on from these values."""
        self._give(values_of)
        backend = self.block.backend
        fields = self.flow.restart_fields()
        for name in (name for name in fields if f"old_{name}" in fields):
            backend.write(fields[f"old_{name}"], backend.read(fields[name]))
        for scalar in self.flow.scalars:
            scalar.allow_all_of(backend.read(scalar.value))
        self._start_processes(resumed=True)
        self.control.start_gently()

    def _give(self, values_of: Callable[[str], Array]) -> None:
        with ExitStack() as budgets:
            for conservation in self.conservation.values():
                budgets.enter_context(conservation.excused())
            for name, field in self.slow_fields().items():
                self.block.backend.write(field, values_of(name))

    def step_toward(self, target_tick: int) -> Step:
        """Take one converged step, of a length that lands evenly on the target."""
        process_limit = self.processes.longest_step(self.time, self.control.is_fixed)
        for retries in range(_MAX_RETRIES + 1):
            ticks = even_step(target_tick - self.tick, self.control.longest_step(process_limit))
            step = Step(self.time, to_seconds(ticks))
            report = self._try(step, is_retry=retries > 0)
            if report.measures and self.control.observe(
                report.measures, step.duration, report.predictor_error, report.needed
            ):
                self._accept(step, ticks, report.measures.by_rank("active_cells"))
                return step
            trouble = f"At t = {self.time:.6g} s, {report.unsolved or 'the flow'} did not converge"
            if retries == _MAX_RETRIES or ticks == 1:
                break
            log.info("%s in a step of %.3g s; trying half of that.", trouble, step.duration)
            self.counts.retries += 1
            self.solver.levels.undo()
            self.control.reject(step.duration)
        raise self._failure(trouble, step)

    def _try(self, step: Step, is_retry: bool) -> StepReport:
        cycles_before = self.solver.pressure.cycles
        previous_duration = 0.0 if is_retry else self.control.last.duration
        report = self.solver.advance(step, previous_duration, self.control.effort(step.duration, is_retry))
        self.counts.iterations += report.iterations
        self.counts.cycles += self.solver.pressure.cycles - cycles_before
        return report

    def _accept(self, step: Step, ticks: int, active_cells_by_rank: list[float]) -> None:
        self.tick += ticks
        self.counts.steps += 1
        self.counts.active_cells += round(sum(active_cells_by_rank))
        self.counts.busiest_active_cells += round(max(active_cells_by_rank) * len(active_cells_by_rank))
        tau = self.flow.forcing.tau.value
        for scalar in (each for each in self.solver.scalars if each.name in self.conservation):
            self.conservation[scalar.name].add_step(scalar.gain_rate, tau, self.solver.levels.history_share.value)
        self.processes.accept(step)

    def is_steady(self) -> bool:
        """Whether, at the last step's rate, the flow would change by under 0.2% while it crosses the domain."""
        last = self.control.last
        length = max(self.mesh.x.length, self.mesh.y.length, 10 * self.mesh.z.length)
        return last.change / last.duration * length <= _STEADY_CHANGE * last.speed**2

    def _failure(self, trouble: str, step: Step) -> SolutionError:
        x, y, z = self.flow.subdomain.place_of_largest(self.flow.workspace.residual[0])
        return SolutionError(
            f"{trouble}, even in a step of {step.duration:.3g} s. It is worst near x = {x:.4g} m, y = {y:.4g} m, "
            f"z = {z:.3g} m. Check the fans, walls and cell sizes there; remove time.step and any numerics keys; "
            "or try numerics.precision: double."
        )

    def save(self) -> dict[str, Any]:
        """All but the fields that the next step depends on, as JSON values."""
        return {
            "tick": self.tick,
            "counts": asdict(self.counts),
            "measures": asdict(self.control.last),
            **{_BUDGETS[name]: conservation.save() for name, conservation in self.conservation.items()},
            "bounds": {s.name: [s.bounds.low.value, s.bounds.high.value] for s in self.flow.scalars},
            **self.processes.save(),
        }

    def restore(self, saved: dict[str, Any]) -> None:
        self.tick = saved["tick"]
        self.counts = Counts(**saved["counts"])
        self.control.last = Measures(**saved["measures"])
        for name, conservation in self.conservation.items():
            conservation.restore(saved[_BUDGETS[name]])
        self._restore_bounds(saved["bounds"])
        self.processes.restore(saved)
        self._start_processes(resumed=True)

    def _restore_bounds(self, bounds: dict[str, list[float]]) -> None:
        for scalar in (scalar for scalar in self.flow.scalars if scalar.name in bounds):
            scalar.allow(*bounds[scalar.name])
