"""Rows of probes.csv, at regular times that need not be the ends of steps."""

from typing import Any

import numpy as np

from ..case.schema import Case
from ..flow.clock import to_seconds, to_ticks
from ..flow.state import Flow
from .points import PointSampler


class Probes:
    def __init__(self, case: Case, flow: Flow) -> None:
        self._places = [
            {"name": probe.name, "x": probe.position[0], "y": probe.position[1], "z": height}
            for probe in case.output.probes
            for height in probe.heights
        ]
        self._interval = to_ticks(case.output.probe_every)
        self._sampler = PointSampler(flow, case.air.temperature, len(self._places))
        self._sampler.place(*(np.array([place[axis] for place in self._places]) for axis in "xyz"))

    def start(self, tick: int, resumed: bool) -> None:
        self._last_tick, self._last = tick if resumed else tick - 1, self._sampler.sample()

    def rows_until(self, tick: int) -> list[dict[str, Any]]:
        """Call after every step. Values are interpolated between the step's two ends."""
        now, rows = self._sampler.sample(), []
        for due in range((self._last_tick // self._interval + 1) * self._interval, tick + 1, self._interval):
            share = (due - self._last_tick) / (tick - self._last_tick)
            values = {name: self._last[name] + share * (now[name] - self._last[name]) for name in now}
            values["speed"] = np.sqrt(sum(values[name] ** 2 for name in "uvw"))
            for n, place in enumerate(self._places):
                rows.append({"time": to_seconds(due)} | place | {k: float(f"{v[n]:.7g}") for k, v in values.items()})
        self._last_tick, self._last = tick, now
        return rows
