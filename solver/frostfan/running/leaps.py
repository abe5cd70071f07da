"""Simulate one sweep of a recorded night, and carry what the fans do through the next half hour or so."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Z

from ..case.course import Course
from ..case.leaps import settling_time, simulated_span
from ..devices.switching import Device
from ..diagnostics.baseline import Baseline
from ..flow.clock import even_step, to_ticks
from ..flow.process import Step
from ..results.checkpoint import Checkpoint
from ..results.folder import TWIN, RunFolder
from ..results.states import read_state
from ..results.twin import Twin
from ..results.writer import Writer
from ..simulation import Simulation
from .choosing_landings import ChoosingLandings
from .pace import Pace

_STEP = 60.0  # s, within a leap
_SAMPLES = 30  # of a sweep
_DRY = -1e9  # a departure in kg/m² that no dew makes up


@dataclass
class _Memory:
    is_leaping: bool = False
    sampled_from: int = 0
    sampled_until: int = 0


class Leaps(Pace):
    """In a leap each field is that of the night without fans, plus its mean departure from it in the last sweep.

    On landing it gets the departure with which that sweep ended, and the fans turn on from where they were.
    """

    def __init__(self, simulation: Simulation, without_fans: RunFolder) -> None:
        super().__init__(simulation)
        block = simulation.block
        self._backend = block.backend
        chosen = block.comm.from_root(lambda: Checkpoint.open(without_fans.checkpoint).record["pace"])
        self._landings: list[int] = chosen["landings"]
        self._stored: list[int] = chosen["stored"]
        self._span = to_ticks(simulated_span(simulation.case))
        self._course = Course(simulation.case.air)
        self._devices = simulation.processes.of_kind(Device)
        self._fields = simulation.slow_fields()
        self._memory = _Memory()

        def alike() -> dict[str, Field]:
            layers = {name: field.layout.box.shape[Z] for name, field in self._fields.items()}
            return {name: block.field() if count > 1 else block.plane() for name, count in layers.items()}

        self._mean, self._last = alike(), alike()
        self.state = {f"mean_departure_{name}": field for name, field in self._mean.items()}
        self.state |= {f"last_departure_{name}": field for name, field in self._last.items()}

        @lru_cache(maxsize=2)
        def stored_at(tick: int) -> dict[str, Array]:
            return block.comm.together(lambda: read_state(without_fans.state(tick), block))

        self._stored_at = stored_at

    def step_toward(self, target: int) -> Step:
        simulation = self._simulation
        landing = self._landings[bisect_right(self._landings, simulation.tick)]
        if not self._memory.is_leaping and self._may_leap():
            self._take_off()
        if self._memory.is_leaping:
            return self._leap(min(target, landing), landing)
        step = simulation.step_toward(target)
        self._sample()
        return step

    def _last_switching(self) -> float:
        return max(device.last_switching(self._simulation.time) for device in self._devices)

    def _may_leap(self) -> bool:
        """Until anything has run, the night is the one without fans."""
        memory = self._memory
        return self._last_switching() == -np.inf or memory.sampled_until - memory.sampled_from >= self._span

    def _sample(self) -> None:
        """Add the present to the mean departure, once the air has settled from the last switching."""
        memory = self._memory
        tick = self._simulation.tick
        switched = self._last_switching()
        if self._simulation.time < switched + settling_time(self._course, switched):
            memory.sampled_from = memory.sampled_until = tick
        elif tick >= min(memory.sampled_until + self._span // _SAMPLES, memory.sampled_from + self._span):
            share = (tick - memory.sampled_until) / (tick - memory.sampled_from)
            for name, field in self._mean.items():
                self._backend.write(field, (1 - share) * self._backend.read(field) + share * self._departure(name))
            memory.sampled_until = tick

    def _take_off(self) -> None:
        self._memory.is_leaping = True
        if self._last_switching() == -np.inf:
            return
        for name, field in self._last.items():
            departure = self._departure(name)
            if _is_water(name):  # what the fans have dried stays dry
                is_dried = (self._backend.read(self._fields[name]) <= 0) & (departure < 0)
                departure = np.where(is_dried, _DRY, departure)
                self._backend.write(self._mean[name], departure)
            self._backend.write(field, departure)

    def _leap(self, target: int, landing: int) -> Step:
        simulation = self._simulation
        switched = self._last_switching()
        longest = min(_STEP, *(device.until_the_clock_switches(simulation.time) for device in self._devices))
        ticks = even_step(target - simulation.tick, longest)
        end = simulation.tick + ticks
        step = simulation.leap(ticks, lambda name: self._given(name, end, self._mean))
        if end == landing or self._last_switching() != switched:
            simulation.land(lambda name: self._given(name, end, self._last))
            self._memory = _Memory(sampled_from=end, sampled_until=end)
        return step

    def _without_fans(self, name: str, tick: int) -> Array:
        after = min(bisect_right(self._stored, tick), len(self._stored) - 1)
        start, end = self._stored[after - 1 : after + 1]
        first, second = self._stored_at(start), self._stored_at(end)
        name = name if name in first else name.removeprefix("side_")  # a lone column's wind is the sides' flow too
        return np.asarray(first[name] + (tick - start) / (end - start) * (second[name] - first[name]))

    def _departure(self, name: str) -> Array:
        return np.asarray(self._backend.read(self._fields[name]) - self._without_fans(name, self._simulation.tick))

    def _given(self, name: str, tick: int, departures: Mapping[str, Field]) -> Array:
        values = self._without_fans(name, tick) + self._backend.read(departures[name])
        return np.asarray(np.maximum(values, 0.0) if _is_water(name) else values)

    def save(self) -> dict[str, Any]:
        return asdict(self._memory)

    def restore(self, saved: dict[str, Any]) -> None:
        self._memory = _Memory(**saved)


def pace_of(simulation: Simulation, folder: RunFolder, writer: Writer, baseline: Baseline) -> Pace:
    case = simulation.case
    if case.time.leap and isinstance(baseline, Twin):
        return Leaps(simulation, baseline.folder)
    if case.time.leap and case.name == TWIN:
        return ChoosingLandings(simulation, folder, writer)
    return Pace(simulation)


def _is_water(name: str) -> bool:
    return name.endswith("_water")
