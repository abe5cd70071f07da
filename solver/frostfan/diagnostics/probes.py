"""Rows of probes.csv, at regular times that need not be the ends of steps, and each probe's means."""

from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.lasting import mean_start, whole_periods
from ..case.wind import direction_of
from ..flow.clock import to_seconds, to_ticks
from ..flow.instruments import PointSampler
from ..results.baseline import Baseline
from ..simulation import Simulation


class Probes:
    def __init__(self, simulation: Simulation, baseline: Baseline) -> None:
        output, fields = simulation.case.output, simulation.stored_fields()
        self._places: list[dict[str, Any]] = [
            {"name": probe.name, "x": probe.position[0], "y": probe.position[1], "z": height}
            for probe in output.probes
            for height in probe.heights
        ]
        self._interval, self._output, self._baseline = to_ticks(output.probe_every), output, baseline
        more: dict[str, Any] = {
            name: fields[name] for name in ("turbulent_energy", "plant_temperature") if name in fields
        }
        self._is_steady = simulation.case.time.steady
        self._sampler = PointSampler(simulation.flow, len(self._places), more)
        positions = [np.array([place[axis] for place in self._places]) for axis in "xyz"]
        self._sampler.place(*positions)
        self._is_buried = simulation.mesh.is_solid(*positions)
        self.memory: dict[str, dict[str, list[float]]] = {"sums": {}, "whole": {}}
        """Sums over the rows of the time mean, now and at the end of its last whole period. A checkpoint keeps them."""

    def start(self, tick: int, resumed: bool) -> None:
        self._last_tick, self._last = tick if resumed else tick - 1, self._sample()

    def rows_until(self, tick: int) -> list[dict[str, Any]]:
        """Call after every step. Values are interpolated between the step's two ends."""
        now, rows = self._sample(), []
        for due in range((self._last_tick // self._interval + 1) * self._interval, tick + 1, self._interval):
            share, time = (due - self._last_tick) / (tick - self._last_tick), to_seconds(due)
            values = {name: self._last[name] + share * (now[name] - self._last[name]) for name in now}
            values["warming"] = self._baseline.probe_warming(time, values)
            values["speed"] = np.sqrt(sum(values[name] ** 2 for name in "uvw"))
            self._add_to_sums(values, time, to_seconds(due - self._interval))
            values["direction"] = direction_of(values["u"], values["v"])
            for n, place in enumerate(self._places):
                rows.append({"time": time} | place | {k: float(f"{v[n]:.7g}") for k, v in values.items()})
        self._last_tick, self._last = tick, now
        return rows

    def _sample(self) -> dict[str, Array]:
        """One that a solid has covered reads no wind, and nothing else at all."""
        values = self._sampler.sample()
        return {
            name: np.where(self._is_buried, 0.0 if name in "uvw" else np.nan, each) for name, each in values.items()
        }

    def _add_to_sums(self, values: dict[str, Array], time: float, time_before: float) -> None:
        output, sums = self._output, self.memory["sums"]
        if self._is_steady or mean_start(output, time) > mean_start(output, time_before):
            sums = {}  # the way there is of no interest
        terms = values | {"speed_squared": values["speed"] ** 2, "rows": np.ones(len(self._places))}
        self.memory["sums"] = {name: (sums.get(name, 0.0) + term).tolist() for name, term in terms.items()}
        if whole_periods(output, time) > whole_periods(output, time_before):
            self.memory["whole"] = self.memory["sums"]

    def means(self) -> list[dict[str, Any]]:
        """Turbulent energy is the resolved part, a sweeping jet's included, plus any that k-ε models."""
        if not (sums := self.memory["whole"] or self.memory["sums"]):
            return []
        mean = {name: np.divide(total, sums["rows"]) for name, total in sums.items()}
        modelled = mean.get("turbulent_energy", 0.0)
        resolved = np.maximum(mean["speed_squared"] - sum(mean[name] ** 2 for name in "uvw"), 0.0) / 2
        deviation = np.sqrt(np.maximum(mean["speed_squared"] - mean["speed"] ** 2, 0.0) + 2 / 3 * modelled)
        figures = {name: mean[name] for name in ("temperature", "warming", "speed")} | {
            "direction": direction_of(mean["u"], mean["v"]),
            "turbulent_energy": resolved + modelled,
            "intensity": deviation / np.maximum(mean["speed"], 1e-6),
        }
        return [
            place | {name: float(each[n]) for name, each in figures.items()} for n, place in enumerate(self._places)
        ]
