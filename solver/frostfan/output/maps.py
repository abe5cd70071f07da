"""Maps at crop height, and their means through time."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.history import copy
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.sampling import level_means, level_sum, level_values

from ..flow.process import Step
from ..flow.sampling import level_at
from ..parallel.assembly import whole_plane
from ..simulation import Simulation


class CropMaps:
    """Each warming here is measured from the start. `Baseline` takes off what it would be without fans."""

    def __init__(self, simulation: Simulation) -> None:
        flow, block, output = simulation.flow, simulation.block, simulation.case.output
        self._block, self._mean_from, self._half = block, output.mean_from, output.window / 2
        self._starting_reading = flow.ambient.reading(output.crop_height)
        level, layer = level_at(flow, output.crop_height)
        tracers = {f"tracer_{tracer.name}": tracer.value for tracer in flow.scalars[1:]}
        planes = {name: block.plane() for name in ("warming", "u", "v", "w", *tracers)}
        means = {name: block.plane() for name in ("mean_warming", "mean_speed")}
        self._weight = Scalar()
        call = level_values(level, list(tracers.values()), list(planes.values()))
        self._sample = block.bind(call, layer, after=flow.halo(velocity=True))
        self._average = block.bind(level_means(level, self._weight, *means.values()), layer)
        # Means over the half window in hand, the last, and the one before.
        self._halves = [block.plane() for _ in range(3 if self._half else 0)]
        if self._halves:
            self._add = block.bind(level_sum(level, self._weight, self._halves[0]), layer)
            self._shift = block.bind(copy([*self._halves[1::-1], block.plane()], self._halves[::-1]), layer)
        self._planes = (
            planes | means | {name: plane for each in simulation.processes for name, plane in each.maps.items()}
        )
        self.means: dict[str, Field] = means | {f"half_window_{n}": plane for n, plane in enumerate(self._halves)}

    def add_to_means(self, step: Step) -> None:
        if step.end > self._mean_from:
            self._weight.value = min(step.duration / (step.end - self._mean_from), 1.0)
            self._average()
        if self._halves:
            first, last = self._halves_done(step.start), self._halves_done(step.end)
            for number in range(first, last + 1):
                self._weight.value = min(step.end / self._half, number + 1) - max(step.start / self._half, number)
                self._add()
                if number < last:
                    self._shift()

    def _halves_done(self, time: float) -> int:
        return max(int(time / self._half + 1e-9), 0)

    def values(self, time: float) -> dict[str, Array]:
        """Whole on the leader, and empty on the other ranks."""
        self._sample()
        maps = {name: whole_plane(self._block, plane) for name, plane in self._planes.items()}
        if self._halves:
            maps |= self._over_the_window(time, maps["warming"], *(whole_plane(self._block, p) for p in self._halves))
        if self._block.team.leads:
            for prefix in ("", "mean_", "window_")[: 2 + bool(self._halves)]:
                maps[f"{prefix}temperature"] = maps[f"{prefix}warming"] + self._starting_reading
        return maps

    def _over_the_window(self, time: float, now: Array, in_hand: Array, last: Array, before: Array) -> dict[str, Array]:
        """The last whole window; until there is one, the time so far."""
        if self._halves_done(time) >= 2:
            return {"window_warming": (last + before) / 2, "window_change": last - before}
        return {
            "window_warming": (in_hand + last) * self._half / time if time > 0 else now,
            "window_change": np.zeros_like(now),
        }
