"""Maps at crop height. In turbulent wind, warming is a difference of means over a moving window."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.history import copy
from frostfan_kernels.language import Scalar
from frostfan_kernels.sampling import level_sum

from ..case.schema import Case
from ..flow.instruments import Instruments
from ..flow.process import Step
from ..parallel.assembly import whole_plane
from ..parallel.block import Block
from .baseline import Baseline, Stored
from .contract import Diagnostic
from .level_maps import LEVEL_VARIABLES, LevelMaps, warmings
from .variables import MAP, Variable

_OVER_THE_WINDOW = {"cell_methods": "time: mean (over the last whole output.window)"}
_HALVES = "mean temperature in the window's second half minus that in its first"


class CropMaps(Diagnostic):
    variables = {name: each.on(MAP, "at crop height") for name, each in LEVEL_VARIABLES.items()} | {
        "instant_warming": Variable("warming at crop height at this moment, in turbulent wind", "K"),
        "window_temperature": Variable(
            "mean air temperature at crop height over the last window", "degree_Celsius", more=_OVER_THE_WINDOW
        ),
        "window_change": Variable(_HALVES, "K"),
        "unprotected_window_change": Variable(f"{_HALVES}, unprotected", "K"),
    }

    @classmethod
    def needs_the_night_without_fans(cls, case: Case) -> bool:
        return bool(case.output.window)

    def __init__(self, *, case: Case, instruments: Instruments, baseline: Baseline) -> None:
        self._block = instruments.subdomain.block
        self._baseline = baseline
        self._maps = LevelMaps(case, instruments, case.output.crop_height)
        self._window = _Window(self._block, self._maps, case.output.window) if case.output.window else None
        self.state = self._maps.means.state()
        if self._window:
            self.state |= {f"half_window_{number}": plane for number, plane in enumerate(self._window.halves)}
            self.variables = self.variables | {"warming": replace(self.variables["warming"], more=_OVER_THE_WINDOW)}

    def start(self, time: float, resumed: bool) -> None:
        self._maps.start(resumed)

    def after_step(self, step: Step) -> None:
        self._maps.means.add(step)
        if self._window:
            self._window.add(step)

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        maps = self._maps.since_the_start(time)
        if not self._window:
            return maps | (warmings(self._baseline, maps, time) if self._block.comm.is_root else {})
        since_the_start, change = self._window.last(time, maps["warming"])
        if not self._block.comm.is_root:
            return maps | dict.fromkeys(("instant_warming", "window_temperature", "window_change"), change)
        maps |= warmings(self._baseline, maps, time)
        temperature = since_the_start + self._maps.starting_reading
        return maps | {
            "instant_warming": maps["warming"],
            "warming": self._baseline.warming(Stored("window_temperature"), temperature, since_the_start, time),
            "window_temperature": temperature,
            "window_change": change,
            "unprotected_window_change": self._baseline.value(Stored("window_change"), change, time),
        }


class _Window:
    """The mean warming since the start over the last whole window, which moves on by halves."""

    def __init__(self, block: Block, maps: LevelMaps, length: float) -> None:
        self._block = block
        self._half = length / 2
        self._weight = Scalar()
        self.halves = in_hand, last, before = block.plane(), block.plane(), block.plane()
        self._add = block.bind(level_sum(maps.level, self._weight, in_hand), maps.layer)
        self._shift = block.bind(copy([last, in_hand, block.plane()], [before, last, in_hand]), maps.layer)

    def _halves_done(self, time: float) -> int:
        return max(int(time / self._half + 1e-9), 0)

    def add(self, step: Step) -> None:
        last = self._halves_done(step.end)
        for number in range(self._halves_done(step.start), last + 1):
            self._weight.value = min(step.end / self._half, number + 1) - max(step.start / self._half, number)
            self._add()
            if number < last:
                self._shift()

    def last(self, time: float, now: Array) -> tuple[Array, Array]:
        """Its mean, and its second half's less its first's. Until there is a whole one, the time so far serves."""
        in_hand, last, before = (whole_plane(self._block, plane) for plane in self.halves)
        if self._halves_done(time) >= 2:
            return (last + before) / 2, last - before
        return (in_hand + last) * self._half / time if time > 0 else now, np.zeros_like(now)
