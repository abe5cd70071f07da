"""Line probes and fixed vertical sections, with their time means."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.lasting import whole_periods
from ..case.output import Line, Transect
from ..case.schema import Case
from ..flow.instruments import Instruments, PointSampler
from ..flow.process import Step
from .baseline import Baseline
from .contract import Diagnostic
from .level_maps import warmings
from .time_means import add_step
from .variables import AIR, AIR_AND_TRACERS, Coordinate

_QUANTITIES = AIR_AND_TRACERS | {f"mean_{name}": each.averaged() for name, each in AIR.items()}


class Transects(Diagnostic):
    """All their points are sampled at once. What a solid covers is NaN."""

    keys = ("lines", "sections")
    variables = {f"line_*_{name}": each.on(("along_*",)) for name, each in _QUANTITIES.items()}
    variables |= {f"section_*_{name}": each.on(("z", "along_*")) for name, each in _QUANTITIES.items()}

    def __init__(self, *, case: Case, instruments: Instruments, baseline: Baseline) -> None:
        mesh = instruments.subdomain.mesh
        self._case = case
        self._baseline = baseline
        self._is_root = instruments.subdomain.block.comm.is_root
        transects = [*case.output.lines, *case.output.sections]
        self.coordinates = {f"along_{each.name}": _coordinate(each) for each in transects}
        self._points = {f"line_{each.name}_": _points(each, np.array(each.height)) for each in case.output.lines}
        self._points |= {f"section_{each.name}_": _points(each, mesh.z.centres) for each in case.output.sections}
        positions = np.hstack([points.reshape(3, -1) for points in self._points.values()])
        self._is_buried = mesh.is_solid(*positions)
        self._sampler = PointSampler(instruments, positions.shape[1])
        self._sampler.place(*positions)
        self._running = np.zeros((len(AIR), positions.shape[1]))
        self._whole = self._running

    def start(self, time: float, resumed: bool) -> None:
        if not resumed:
            self._running = self._air()

    def _air(self) -> Array:
        sampled = self._sampler.sample()
        return np.array([sampled[name] for name in AIR])

    def after_step(self, step: Step) -> None:
        now = self._air()

        def add(weight: float) -> None:
            self._running = self._running + weight * (now - self._running)

        def keep_whole() -> None:
            self._whole = self._running

        add_step(self._case, step, add, keep_whole)

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        means = self._whole if whole_periods(self._case.output, time) else self._running
        sampled = self._sampler.sample() | {f"mean_{name}": mean for name, mean in zip(AIR, means, strict=True)}
        sampled = {name: np.where(self._is_buried, np.nan, values) for name, values in sampled.items()}
        variables: dict[str, Array] = {}
        first = 0
        for prefix, (x, _, _) in self._points.items():
            own = {name: values[first : first + x.size].reshape(x.shape) for name, values in sampled.items()}
            if self._is_root:
                own |= warmings(self._baseline, own, time, prefix)
            variables |= {f"{prefix}{name}": values for name, values in own.items()}
            first += x.size
        return variables

    def save(self) -> dict[str, Any]:
        return {"running": self._running.tolist(), "whole": self._whole.tolist()}

    def restore(self, saved: dict[str, Any]) -> None:
        self._running = np.array(saved["running"])
        self._whole = np.array(saved["whole"])


def _points(transect: Transect, heights: Array) -> Array:
    """x, y and z, each indexed [height, point]; or at one height, [point]."""
    x, y = np.linspace(*transect.line, transect.points).T
    return np.array(np.broadcast_arrays(x, y, heights[..., None]))


def _coordinate(transect: Transect) -> Coordinate:
    meaning = f"distance from {list(transect.line[0])} toward {list(transect.line[1])}"
    if isinstance(transect, Line):
        meaning += f", at {transect.height:g} m"
    return Coordinate(np.linspace(0, transect.length, transect.points), {"long_name": meaning, "units": "m"})
