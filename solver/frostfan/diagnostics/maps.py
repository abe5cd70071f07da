"""Maps at crop height, and their means through time."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.history import copy
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.sampling import level_means, level_sum, level_values

from ..case.lasting import mean_span, whole_periods
from ..flow.process import Step
from ..flow.sampling import level_at
from ..parallel.assembly import whole_plane
from ..simulation import Simulation


class CropMaps:
    """Each warming here is measured from the start. `Baseline` takes off what it would be without fans."""

    def __init__(self, simulation: Simulation) -> None:
        flow, block, output = simulation.flow, simulation.block, simulation.case.output
        self._block, self._output, self._half = block, output, output.window / 2
        self._is_steady = simulation.case.time.steady
        self._starting_reading = flow.ambient.reading(output.crop_height)
        level, layer = level_at(flow, output.crop_height)
        tracers = {f"tracer_{tracer.name}": tracer.value for tracer in flow.scalars[1:]}
        planes = {name: block.plane() for name in ("warming", "u", "v", "w", *tracers)}
        means = {name: block.plane() for name in ("mean_warming", "mean_speed")}
        self._weight = Scalar()
        call = level_values(level, list(tracers.values()), list(planes.values()))
        self._sample = block.bind(call, layer, after=flow.halo(velocity=True))
        self._average = block.bind(level_means(level, self._weight, *means.values()), layer)
        # The same means as they were at the end of the last whole period.
        self._whole = {name: block.plane() for name in means if output.mean_period}
        if self._whole:
            self._keep_whole = block.bind(copy(list(means.values()), list(self._whole.values())), layer)
        # Means over the half window in hand, the last, and the one before.
        self._halves = [block.plane() for _ in range(3 if self._half else 0)]
        if self._halves:
            self._add = block.bind(level_sum(level, self._weight, self._halves[0]), layer)
            self._shift = block.bind(copy([*self._halves[1::-1], block.plane()], self._halves[::-1]), layer)
        self._planes = (
            planes | means | {name: plane for each in simulation.processes for name, plane in each.maps.items()}
        )
        self.means: dict[str, Field] = means | {f"half_window_{n}": plane for n, plane in enumerate(self._halves)}
        self.means |= {f"whole_{name}": plane for name, plane in self._whole.items()}

    def add_to_means(self, step: Step) -> None:
        self._add_to_time_means(step)
        if self._halves:
            first, last = self._halves_done(step.start), self._halves_done(step.end)
            for number in range(first, last + 1):
                self._weight.value = min(step.end / self._half, number + 1) - max(step.start / self._half, number)
                self._add()
                if number < last:
                    self._shift()

    def _add_to_time_means(self, step: Step) -> None:
        start, end = mean_span(self._output, step.end)
        if self._is_steady:  # the way there is of no interest
            start = step.start
        since = max(step.start, start)
        if whole_periods(self._output, step.end) > whole_periods(self._output, step.start):
            self._add_with((end - since) / (end - start))
            self._keep_whole()
            since = end
        self._add_with((step.end - since) / (step.end - start))

    def _add_with(self, weight: float) -> None:
        self._weight.value = min(max(weight, 0.0), 1.0)
        self._average()

    def _halves_done(self, time: float) -> int:
        return max(int(time / self._half + 1e-9), 0)

    def values(self, time: float) -> dict[str, Array]:
        """Whole on the root rank, and empty on the other ranks."""
        self._sample()
        planes = self._planes | (self._whole if whole_periods(self._output, time) else {})
        maps = {name: whole_plane(self._block, plane) for name, plane in planes.items()}
        if self._halves:
            maps |= self._over_the_window(time, maps["warming"], *(whole_plane(self._block, p) for p in self._halves))
        if self._block.comm.is_root:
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
