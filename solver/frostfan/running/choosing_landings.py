"""The night without fans chooses the times at which leaps land, and stores its state at each."""

from typing import Any

import numpy as np

from ..case.leaps import GRAIN, longest_leap, simulated_span
from ..flow.clock import to_seconds, to_ticks
from ..flow.instruments import PointSampler
from ..flow.process import Step
from ..results.folder import RunFolder
from ..results.states import write_state
from ..results.writer import Writer
from ..simulation import Simulation
from .pace import Pace

_POINTS = 8  # along each axis, and closer where the cells are
_MOST_BEND = 0.15  # K rms
_WORST = 90  # the percentile of the points that is held to it


class ChoosingLandings(Pace):
    """Between two of them, the temperature at crop height runs nearly straight."""

    def __init__(self, simulation: Simulation, folder: RunFolder, writer: Writer) -> None:
        super().__init__(simulation)
        self._folder = folder
        self._writer = writer
        shares = (np.arange(_POINTS) + 0.5) / _POINTS
        lines = [axis.centres[(shares * len(axis)).astype(int)] for axis in (simulation.mesh.x, simulation.mesh.y)]
        x, y = (each.ravel() for each in np.meshgrid(*lines))
        self._sampler = PointSampler(simulation.flow.instruments, len(x))
        self._sampler.place(x, y, np.full(len(x), simulation.case.output.crop_height))
        self._landings: list[int] = []
        self._stored: list[int] = []
        self._readings: list[list[float]] = []  # since the last landing

    def step_toward(self, target: int) -> Step:
        simulation = self._simulation
        if not self._landings:
            self._read()
            self._land()
        due = self._landings[-1] + len(self._readings) * to_ticks(GRAIN)
        step = simulation.step_toward(min(target, due))
        is_the_end = simulation.tick == to_ticks(simulation.case.time.end)
        if simulation.tick == due or is_the_end:
            self._read()
            if is_the_end or self._is_time_to_land():
                self._land()
        if simulation.tick == target and simulation.mesh.shape[:2] == (1, 1):  # a column takes no room
            self._store()
        return step

    def _read(self) -> None:
        self._readings.append(self._sampler.sample()["temperature"].tolist())

    def _is_time_to_land(self) -> bool:
        simulation = self._simulation
        case = simulation.case
        length = to_seconds(simulation.tick - self._landings[-1])
        if length < simulated_span(case):
            return False
        readings = np.array(self._readings)
        bend = readings - np.linspace(readings[0], readings[-1], len(readings))
        is_bent = np.percentile(np.sqrt(np.mean(bend**2, axis=0)), _WORST) > _MOST_BEND
        return bool(is_bent) or length >= longest_leap(case, to_seconds(self._landings[-1]))

    def _land(self) -> None:
        self._store()
        self._landings.append(self._simulation.tick)
        self._readings = self._readings[-1:]

    def _store(self) -> None:
        simulation = self._simulation
        if simulation.tick not in self._stored:
            write_state(self._folder.state(simulation.tick), self._writer, simulation.block, simulation.slow_fields())
            self._stored.append(simulation.tick)

    def save(self) -> dict[str, Any]:
        return {"landings": list(self._landings), "stored": list(self._stored), "readings": list(self._readings)}

    def restore(self, saved: dict[str, Any]) -> None:
        self._landings = saved["landings"]
        self._stored = saved["stored"]
        self._readings = saved["readings"]
