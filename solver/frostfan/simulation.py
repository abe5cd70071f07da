"""A case put together on one block, and advanced step by step."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

from frostfan_kernels.language import Field

from .case.schema import Case
from .devices.fans.machine import WindMachine
from .devices.heaters import HeaterGroup
from .errors import SolutionError
from .flow.clock import even_step, to_seconds
from .flow.process import Process, Step, own_step, own_time
from .flow.starting import set_starting_state
from .flow.state import Flow
from .mesh import Mesh
from .numerics.conservation import HeatBudget
from .numerics.solver import Solver
from .numerics.step_control import Measures, StepControl
from .parallel.block import Block
from .physics.night import night_processes

log = logging.getLogger(__name__)

T = TypeVar("T")

_MAX_RETRIES = 8
_STEADY_CHANGE = 0.002


@dataclass
class Counts:
    steps: int = 0
    retries: int = 0
    iterations: int = 0
    cycles: int = 0
    active_cells: int = 0  # summed over the steps
    busiest_active_cells: int = 0  # the same, were every rank as busy as the busiest


class Simulation:
    """Built at the case's starting state. Change that state if need be, then `start` or `restore`."""

    def __init__(self, case: Case, mesh: Mesh, block: Block, extras: Sequence[Callable[[Flow], Process]] = ()) -> None:
        air = case.air
        self.case, self.mesh, self.block = case, mesh, block
        tracer_names = [tracer.name for tracer in case.tracers]
        self.flow = flow = Flow(block, mesh, case.boundaries, air, case.turbulence.prandtl, tracer_names)
        set_starting_state(flow, air, case.tracers)
        self.fans = [WindMachine(flow, fan, air.density, case.numerics.courant, case.mesh.spacing) for fan in case.fans]
        self.heaters = [HeaterGroup(flow, heaters, air) for heaters in case.heaters]
        self.processes: list[Process] = [*night_processes(case, flow), *self.fans, *self.heaters]
        self.processes += [extra(flow) for extra in extras]
        self._by_name = _by_unique_names((process.name, process) for process in self.processes)
        self.solver = Solver(flow, self.processes, case.numerics, air.buoyancy_per_kelvin)
        self.control = StepControl(flow, case.numerics, case.time.step, air.buoyancy_per_kelvin)
        self.heat_budget = HeatBudget(flow)
        self.tick, self.counts = 0, Counts()

    @property
    def time(self) -> float:
        return to_seconds(self.tick)

    def start(self) -> None:
        self._start_afresh(project=bool(self.case.air.wind))  # a wind must find its way round hills and solids

    def _start_afresh(self, project: bool) -> None:
        self._start_processes(resumed=False)
        if project:
            self.solver.pressure.project(self.case.numerics.divergence_tolerance)
            self.flow.forget_past()
            self.flow.halo(velocity=True)()
        self.control.observe(self.solver.measures.measure(), 0.0)
        self.heat_budget.open()

    def carry_on(self, saved: dict[str, Any], earlier: Case, is_seamless: bool) -> None:
        """From the end of an earlier run, whose fields are loaded. The run's own clock starts at 0.

        If the fields are not just as that run left them, or no longer fit the walls, the steps start gently.
        """
        for name, process in self._by_name.items():
            if name in saved["head_starts"] and process.continues(earlier):
                process.head_start = saved["head_starts"][name] + to_seconds(saved["tick"])
                if name in saved["processes"]:
                    process.take_over(saved["processes"][name])
        self._restore_bounds(saved["bounds"])
        if is_seamless:
            self._start_processes(resumed=False)
            self.control.last = Measures(**saved["measures"])
            self.heat_budget.open(saved["heat_budget"]["last_gain"])
        else:
            self.flow.stop_in_solids()
            self._start_afresh(project=True)

    def _start_processes(self, resumed: bool) -> None:
        for process in self.processes:
            process.start(resumed)
        self.flow.halo(velocity=True)()

    def stored_fields(self, tallies: bool = True) -> dict[str, Field]:
        """The fields from which the next step follows."""
        fields = list(self.flow.restart_fields().items())
        for process in self.processes:
            fields += [*process.state.items(), *(process.tallies.items() if tallies else ())]
        return _by_unique_names(fields)

    def first_starts(self) -> list[float]:
        """When each fan and group of heaters first ran, on the run's clock."""
        switched: list[WindMachine | HeaterGroup] = [*self.fans, *self.heaters]
        return [each.switch.first_start() - each.head_start for each in switched]

    def step_toward(self, target_tick: int) -> Step:
        """Take one converged step, of a length that lands evenly on the target."""
        process_limit = min(process.longest_step(own_time(process, self.time)) for process in self.processes)
        for retries_left in range(_MAX_RETRIES, -1, -1):
            ticks = even_step(target_tick - self.tick, self.control.longest_step(process_limit))
            step, cycles = Step(self.time, to_seconds(ticks)), self.solver.pressure.cycles
            effort = self.control.effort(step.duration, is_retry=retries_left < _MAX_RETRIES)
            report = self.solver.advance(step, self.control.last.duration, effort)
            self.counts.iterations += report.iterations
            self.counts.cycles += self.solver.pressure.cycles - cycles
            if report.measures and self.control.observe(report.measures, step.duration):
                active = report.measures.by_rank("active_cells")
                break
            trouble = f"At t = {self.time:.6g} s, {report.unsolved or 'the flow'} did not converge"
            if not retries_left or ticks == 1:
                raise self._failure(trouble, step)
            log.info("%s in a step of %.3g s; trying half of that.", trouble, step.duration)
            self.counts.retries += 1
            self.solver.levels.undo()
            self.control.reject(step.duration)
        self.tick += ticks
        self.counts.steps += 1
        self.counts.active_cells += round(sum(active))
        self.counts.busiest_active_cells += round(max(active) * len(active))
        self.heat_budget.add_step(
            self.solver.heat.gain_rate, self.flow.tau.value, self.solver.levels.history_share.value
        )
        for process in self.processes:
            process.accept(own_step(process, step))
        return step

    def is_steady(self) -> bool:
        """Whether, at the last step's rate, the flow would change by under 0.2% while it crosses the domain."""
        last, length = self.control.last, max(self.mesh.x.length, self.mesh.y.length, 10 * self.mesh.z.length)
        return last.change / last.duration * length <= _STEADY_CHANGE * last.speed**2

    def _failure(self, trouble: str, step: Step) -> SolutionError:
        x, y, z = self.flow.place_of_largest(self.solver.workspace.residual[0])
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
            "heat_budget": self.heat_budget.save(),
            "bounds": {s.name: [s.bounds.low.value, s.bounds.high.value] for s in self.flow.scalars},
            "processes": {name: memory for name, process in self._by_name.items() if (memory := process.save())},
            "head_starts": {name: process.head_start for name, process in self._by_name.items()},
        }

    def restore(self, saved: dict[str, Any]) -> None:
        self.tick, self.counts = saved["tick"], Counts(**saved["counts"])
        self.control.last = Measures(**saved["measures"])
        self.heat_budget.restore(saved["heat_budget"])
        self._restore_bounds(saved["bounds"])
        for name, process in self._by_name.items():
            process.head_start = saved["head_starts"].get(name, 0.0)
            if name in saved["processes"]:
                process.restore(saved["processes"][name])
        self._start_processes(resumed=True)

    def _restore_bounds(self, bounds: dict[str, list[float]]) -> None:
        for scalar in (scalar for scalar in self.flow.scalars if scalar.name in bounds):
            scalar.allow(*bounds[scalar.name])


def _by_unique_names(named: Iterable[tuple[str, T]]) -> dict[str, T]:
    """A case may use one plugin twice. The second is then stored as NAME 2."""
    found, counts = dict[str, T](), Counter[str]()
    for name, each in named:
        counts[name] += 1
        found[name if counts[name] == 1 else f"{name} {counts[name]}"] = each
    return found
