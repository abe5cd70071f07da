"""What keeps the wind blowing, turns it, and damps its waves aloft."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frostfan_kernels import sources
from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.sampling import level_flow

from ..case.air import Air
from ..case.wind import Wind
from ..flow.process import Process, Step
from ..flow.sampling import level_at
from ..flow.state import Flow

_RESPONSE_TIME = 100.0  # s


class Coriolis(Process):
    """The starting wind is taken to be in geostrophic balance."""

    def __init__(self, flow: Flow, parameter: float) -> None:
        self.forces = [sources.Coriolis(flow.cartesian, flow.ambient.wind, Scalar(parameter))]


class HeldWind(Process):
    """Between periodic sides, an even pressure gradient holds the mean wind at its stated height."""

    def __init__(self, flow: Flow, wind: Wind) -> None:
        height = min(wind.height, flow.mesh.z.centres[-1])
        level, layer = level_at(flow, height)
        self._mean, self._area = flow.block.bind(level_flow(flow.grid, level), layer), flow.mesh.cell_areas.sum()
        self._wanted, self._axes = wind.velocity(height), np.array([line.periodic for line in flow.mesh.axes[:Z]])
        self._push, self._lack, self._steady = [Scalar(), Scalar()], np.zeros(2), np.zeros(2)
        self.forces = [sources.EvenPush(self._push)]

    def longest_step(self, time: float) -> float:
        return _RESPONSE_TIME / 5

    def prepare(self, step: Step) -> None:
        for scalar, value in zip(self._push, self._steady + 2 * self._lack / _RESPONSE_TIME, strict=True):
            scalar.value = value

    def measure_outcome(self) -> None:
        self._flow = self._mean.measure_later()

    def accept(self, step: Step) -> None:
        """Proportional and integral action, critically damped."""
        self._lack = (self._wanted - np.array(list(self._flow.values())) / self._area) * self._axes
        self._steady = self._steady + self._lack * step.duration / _RESPONSE_TIME**2

    def save(self) -> dict[str, Any]:
        return {"lack": self._lack.tolist(), "steady": self._steady.tolist()}

    def restore(self, saved: dict[str, Any]) -> None:
        self._lack, self._steady = np.array(saved["lack"]), np.array(saved["steady"])


class DampingLayer(Process):
    """Damping only the vertical motion absorbs waves and leaves the wind and the heat alone (Klemp et al. 2008)."""

    def __init__(self, flow: Flow) -> None:
        top, z = flow.boundaries.top, flow.mesh.z
        depth = np.clip(1 - (z.length - z.padded_faces) / top.damping, 0, 1)
        strength = flow.block.line(Z, np.sin(np.pi / 2 * depth) ** 2 / top.damping_time)
        self.drags = [sources.VerticalDamping(strength, flow.velocity[Z])]


def wind_processes(flow: Flow, air: Air) -> Iterator[Process]:
    if air.coriolis_parameter:
        yield Coriolis(flow, air.coriolis_parameter)
    if air.wind and air.wind.profile != "geostrophic":
        blows = air.wind.velocity(air.wind.height)
        if not any(blows[axis] for axis in flow.boundaries.open_axes):
            yield HeldWind(flow, air.wind)
    if flow.boundaries.top.damping:
        yield DampingLayer(flow)
