"""Rows of probes.csv, at regular times that need not be the ends of steps, and each probe's means."""

from typing import Any

import numpy as np

from ..case.wind import direction_of
from ..flow.clock import to_seconds, to_ticks
from ..flow.instruments import PointSampler
from ..simulation import Simulation
from .baseline import Baseline


class Probes:
    def __init__(self, simulation: Simulation, baseline: Baseline) -> None:
        output, fields = simulation.case.output, simulation.stored_fields()
        self._places: list[dict[str, Any]] = [
            {"name": probe.name, "x": probe.position[0], "y": probe.position[1], "z": height}
            for probe in output.probes
            for height in probe.heights
        ]
        self._interval, self._mean_from, self._baseline = to_ticks(output.probe_every), output.mean_from, baseline
        more: dict[str, Any] = {
            name: fields[name] for name in ("turbulent_energy", "plant_temperature") if name in fields
        }
        self._is_steady = simulation.case.time.steady
        self._sampler = PointSampler(simulation.flow, len(self._places), more)
        self._sampler.place(*(np.array([place[axis] for place in self._places]) for axis in "xyz"))
        self.sums: dict[str, list[float]] = {}
        """Over the rows since `output.mean_from`; a checkpoint keeps them."""

    def start(self, tick: int, resumed: bool) -> None:
        self._last_tick, self._last = tick if resumed else tick - 1, self._sampler.sample()

    def rows_until(self, tick: int) -> list[dict[str, Any]]:
        """Call after every step. Values are interpolated between the step's two ends."""
        now, rows = self._sampler.sample(), []
        for due in range((self._last_tick // self._interval + 1) * self._interval, tick + 1, self._interval):
            share, time = (due - self._last_tick) / (tick - self._last_tick), to_seconds(due)
            values = {name: self._last[name] + share * (now[name] - self._last[name]) for name in now}
            values["warming"] = self._baseline.probe_warming(time, values)
            values["speed"] = np.sqrt(sum(values[name] ** 2 for name in "uvw"))
            if self._is_steady:  # the way there is of no interest
                self.sums = {}
            if time >= self._mean_from or self._is_steady:
                terms = values | {"speed_squared": values["speed"] ** 2, "rows": np.ones(len(self._places))}
                self.sums = {name: (self.sums.get(name, 0.0) + term).tolist() for name, term in terms.items()}
            values["direction"] = direction_of(values["u"], values["v"])
            for n, place in enumerate(self._places):
                rows.append({"time": time} | place | {k: float(f"{v[n]:.7g}") for k, v in values.items()})
        self._last_tick, self._last = tick, now
        return rows

    def means(self) -> list[dict[str, Any]]:
        """Turbulent energy is the resolved part, a sweeping jet's included, plus any that k-ε models."""
        if not self.sums:
            return []
        mean = {name: np.divide(total, self.sums["rows"]) for name, total in self.sums.items()}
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
