"""The vertical section through the first fan's jet."""

import math

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..devices.fans.pose import bearing_at, direction
from ..flow.instruments import PointSampler
from ..flow.state import Flow

_AHEAD, _BEHIND = 25, 4  # rotor diameters


class JetSection:
    """It turns with the fan, and stays inside the domain. With no fan, it runs east through the middle."""

    def __init__(self, case: Case, flow: Flow) -> None:
        self._fan, self._mesh = next(iter(case.fans), None), flow.mesh
        spans = (case.domain.x, case.domain.y)
        self._origin = self._fan.position if self._fan else tuple(sum(span) / 2 for span in spans)
        sweep = self._fan.sweep.period if self._fan and self._fan.sweep else 0.0
        bearings = [bearing_at(self._fan, time) for time in np.linspace(0, sweep, 721)] if self._fan else [90.0]
        headings = np.array([direction(bearing, 0.0)[:2] for bearing in bearings])
        walls = np.array(spans).T - self._origin
        for axis, period in enumerate(case.periods):
            if period and not walls[0, axis] < 0 < walls[1, axis]:  # the fan stands on a periodic side
                walls[:, axis] = -period / 2, period / 2
        diameter, spacing = self._fan.diameter if self._fan else math.inf, case.mesh.spacing
        behind, ahead = (
            min(limit * diameter, 1 / (sign * headings[:, None] / walls).max())
            for sign, limit in ((-1, _BEHIND), (1, _AHEAD))
        )
        self.distances = spacing * np.arange(-math.floor(behind / spacing), math.floor(ahead / spacing) + 1)
        self._sampler = PointSampler(flow, len(self.distances) * len(flow.mesh.z))

    def values(self, bearing: float) -> dict[str, Array]:
        """Its warming is measured from the start."""
        east, north, _ = direction(bearing, 0.0)
        z, distance = (grid.ravel() for grid in np.meshgrid(self._mesh.z.centres, self.distances, indexing="ij"))
        self._sampler.place(self._origin[0] + east * distance, self._origin[1] + north * distance, z)
        sampled = {f"section_{name}": v.reshape(-1, len(self.distances)) for name, v in self._sampler.sample().items()}
        return sampled | {
            "section_bearing": np.array(bearing),
            "profile_change": sampled["section_warming"].mean(axis=1),
        }
