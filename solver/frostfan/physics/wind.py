"""The wind at the start, and what keeps it blowing between periodic sides."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from frostfan_kernels import sources
from frostfan_kernels.language import Scalar, X, Y, Z
from frostfan_kernels.sampling import level_flow

from ..case.air import Air
from ..case.schema import Case
from ..case.wind import Wind
from ..flow.effect import Effect
from ..flow.fields import Velocity
from ..flow.instruments import Instruments
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain

_RESPONSE_TIME = 100.0  # s


def declare(case: Case) -> Iterator[Effect]:
    wind = case.air.wind
    # Over even ground a recorded wind stays as it is upstream. After a spin-up, only the whole mesh has that column.
    is_as_upstream = case.time.leap and not case.time.spin_up
    yield Effect(
        varies_by_place=wind is not None and not is_as_upstream,  # by its eddies
        changes_the_night=wind is not None,
        build=partial(StartingWind, case.air) if wind else None,
        cost=0.5 if wind else 0.0,
        shapes_the_air=(("air", "wind"),),
    )
    if wind and wind.profile != "geostrophic" and not case.air.follows_a_wind:
        comes_in = any(wind.velocity(wind.height)[axis] for axis in case.boundaries.open_axes)
        if not comes_in:
            yield Effect(varies_by_place=False, changes_the_night=True, build=partial(HeldWind, wind))


class StartingWind(Process):
    def __init__(self, air: Air, *, velocity: Velocity) -> None:
        velocity.set(X, lambda x, y, z: air.wind_at(z)[X])
        velocity.set(Y, lambda x, y, z: air.wind_at(z)[Y])


class HeldWind(Process):
    """Between periodic sides, an even pressure gradient holds the mean wind at its stated height."""

    def __init__(self, wind: Wind, *, subdomain: Subdomain, instruments: Instruments) -> None:
        mesh = subdomain.mesh
        height = min(wind.height, mesh.z.centres[-1])
        level, layer = instruments.level_at(height)
        self._sum_flow = subdomain.block.bind(level_flow(subdomain.grid, level), layer)
        self._area = mesh.cell_areas.sum()
        self._wanted = wind.velocity(height)
        self._is_periodic = np.array([line.periodic for line in mesh.axes[:Z]])
        self._push = [Scalar(), Scalar()]
        self._lack = np.zeros(2)
        self._steady = np.zeros(2)
        self.forces = [sources.EvenPush(self._push)]

    def longest_step(self, time: float) -> float:
        return _RESPONSE_TIME / 5

    def prepare(self, step: Step) -> None:
        for scalar, value in zip(self._push, self._steady + 2 * self._lack / _RESPONSE_TIME, strict=True):
            scalar.value = value

    def measure_outcome(self) -> None:
        self._flow = self._sum_flow.measure_later()

    def accept(self, step: Step) -> None:
        """Proportional and integral action, critically damped."""
        mean = np.array(list(self._flow.values())) / self._area
        self._lack = np.where(self._is_periodic, self._wanted - mean, 0.0)
        self._steady = self._steady + self._lack * step.duration / _RESPONSE_TIME**2

    def save(self) -> dict[str, Any]:
        return {"lack": self._lack.tolist(), "steady": self._steady.tolist()}

    def restore(self, saved: dict[str, Any]) -> None:
        self._lack = np.array(saved["lack"])
        self._steady = np.array(saved["steady"])
