"""The vertical section through the first fan's jet."""

import math
from collections.abc import Mapping

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..devices.fans.machine import WindMachine
from ..devices.fans.pose import bearing_at, direction
from ..flow.instruments import Instruments, PointSampler
from ..flow.processes import Processes
from .baseline import Baseline
from .contract import Diagnostic
from .variables import AIR_AND_TRACERS, Coordinate, Variable

_AHEAD = 25  # rotor diameters
_BEHIND = 4
_EAST = 90.0
_DISTANCE = {"long_name": "distance from the first fan along its bearing", "units": "m"}


class JetSection(Diagnostic):
    """It turns with the fan, and stays inside the domain. With no fan, it runs east through the middle."""

    variables = {f"section_{name}": each.on(("z", "distance")) for name, each in AIR_AND_TRACERS.items()} | {
        "section_bearing": Variable("bearing of the section, clockwise from north", "degree", ()),
        "profile_change": Variable("change of temperature since the start, averaged along the section", "K", ("z",)),
    }

    def __init__(self, *, case: Case, instruments: Instruments, processes: Processes, baseline: Baseline) -> None:
        self._machine = next(iter(processes.of_kind(WindMachine)), None)
        self._baseline = baseline
        self._is_root = instruments.subdomain.block.comm.is_root
        self._heights = instruments.subdomain.mesh.z.centres
        self._origin = case.fans[0].position if case.fans else (sum(case.domain.x) / 2, sum(case.domain.y) / 2)
        self._distances = _distances(case, self._origin)
        self._sampler = PointSampler(instruments, len(self._distances) * len(self._heights))
        self.coordinates = {"distance": Coordinate(self._distances, _DISTANCE)}

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        bearing = self._machine.bearing(time) if self._machine else _EAST
        east, north, _ = direction(bearing, 0.0)
        z, distance = (grid.ravel() for grid in np.meshgrid(self._heights, self._distances, indexing="ij"))
        self._sampler.place(self._origin[0] + east * distance, self._origin[1] + north * distance, z)
        sampled = {name: values.reshape(len(self._heights), -1) for name, values in self._sampler.sample().items()}
        since_the_start = sampled["warming"]
        if self._is_root:
            sampled["warming"] = since_the_start - self._baseline.section_change(since_the_start, time)
        return {f"section_{name}": values for name, values in sampled.items()} | {
            "section_bearing": np.array(bearing),
            "profile_change": since_the_start.mean(axis=1),
        }


def _distances(case: Case, origin: tuple[float, float]) -> Array:
    """As far each way as stays inside the domain at every bearing."""
    bearings = [_EAST]
    diameter = math.inf
    if case.fans:
        fan = case.fans[0]
        bearings = [bearing_at(fan, time) for time in np.linspace(0, fan.sweep.period if fan.sweep else 0.0, 721)]
        diameter = fan.diameter
    headings = np.array([direction(bearing, 0.0)[:2] for bearing in bearings])
    walls = np.array([case.domain.x, case.domain.y]).T - origin
    for axis, period in enumerate(case.periods):
        if period and not walls[0, axis] < 0 < walls[1, axis]:  # the fan stands on a periodic side
            walls[:, axis] = -period / 2, period / 2
    behind = min(_BEHIND * diameter, 1 / (-headings[:, None] / walls).max())
    ahead = min(_AHEAD * diameter, 1 / (headings[:, None] / walls).max())
    spacing = case.mesh.spacing
    return spacing * np.arange(-math.floor(behind / spacing), math.floor(ahead / spacing) + 1)
