"""Rows of probes.csv, at regular times that need not be the ends of steps, and each probe's means."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.humidity import VAPOUR, wet_bulb
from ..case.lasting import mean_start, whole_periods
from ..case.schema import Case
from ..case.wind import direction_of
from ..flow.clock import to_seconds, to_ticks
from ..flow.instruments import Instruments, PointSampler
from ..flow.process import Step
from ..flow.processes import Processes
from .baseline import Baseline
from .contract import Diagnostic
from .variables import AIR_AND_TRACERS, SPEED, WET_BULB, Figure

PROBE_COLUMNS = {
    **{
        name: Figure(each.meaning, each.units)
        for name, each in (AIR_AND_TRACERS | {"speed": SPEED, "wet_bulb": WET_BULB}).items()
    },
    "direction": Figure("bearing that the air comes from", "degree"),
    "turbulent_energy": Figure("turbulent kinetic energy of the k-ε closure", "m2 s-2"),
    "plant_temperature": Figure("temperature of the plants", "degree_Celsius"),
    "time": Figure("time since the start", "s"),
    "x": Figure("distance east", "m"),
    "y": Figure("distance north", "m"),
    "z": Figure("height above the ground", "m"),
}
_AVERAGED = ("temperature", "warming", "speed", "direction")


class Probes(Diagnostic):
    in_series = False
    figures = {
        **{f"probes.*.{name}": PROBE_COLUMNS[name] for name in "xyz"},
        **{f"probes.*.{n}": Figure(f"mean {PROBE_COLUMNS[n].meaning}", PROBE_COLUMNS[n].units) for n in _AVERAGED},
        "probes.*.turbulent_energy": Figure("resolved, a sweep's included, plus any that k-ε models", "m2 s-2"),
        "probes.*.intensity": Figure("deviation of the speed over its mean", "1"),
    }
    keys = ("probes",)

    def __init__(self, *, case: Case, instruments: Instruments, processes: Processes, baseline: Baseline) -> None:
        self._air = case.air
        self._output = case.output
        self._is_steady = case.time.steady
        self._interval = to_ticks(case.output.probe_every)
        self._baseline = baseline
        self._places: list[dict[str, Any]] = [
            {"name": probe.name, "x": probe.position[0], "y": probe.position[1], "z": height}
            for probe in case.output.probes
            for height in probe.heights
        ]
        more = {name: field for name, field in processes.stored_fields().items() if name in PROBE_COLUMNS}
        positions = [np.array([place[axis] for place in self._places]) for axis in "xyz"]
        self._sampler = PointSampler(instruments, len(self._places), more)
        self._sampler.place(*positions)
        self._is_buried = instruments.subdomain.mesh.is_solid(*positions)
        self._rows: list[dict[str, Any]] = []
        # Sums over the rows of the time mean, now and at the end of its last whole period.
        self._sums: dict[str, list[float]] = {}
        self._whole: dict[str, list[float]] = {}

    def start(self, time: float, resumed: bool) -> None:
        self._last_tick = to_ticks(time) if resumed else to_ticks(time) - 1
        self._last = self._sample()
        self._add_rows_until(to_ticks(time))

    def after_step(self, step: Step) -> None:
        self._add_rows_until(to_ticks(step.end))

    def take_rows(self) -> list[dict[str, Any]]:
        rows = self._rows
        self._rows = []
        return rows

    def _add_rows_until(self, tick: int) -> None:
        """Values are interpolated between the step's two ends."""
        now = self._sample()
        first_due = (self._last_tick // self._interval + 1) * self._interval
        for due in range(first_due, tick + 1, self._interval):
            share = (due - self._last_tick) / (tick - self._last_tick)
            time = to_seconds(due)
            values = {name: self._last[name] + share * (now[name] - self._last[name]) for name in now}
            values["warming"] = self._baseline.probe_warming(time, values)
            values["speed"] = np.sqrt(sum(values[name] ** 2 for name in "uvw"))
            self._add_to_sums(values, time, to_seconds(due - self._interval))
            values["direction"] = direction_of(values["u"], values["v"])
            if self._air.moisture:
                vapour = values[f"tracer_{VAPOUR}"]
                values["wet_bulb"] = wet_bulb(values["temperature"], vapour, self._air.heat_capacity)
            for number, place in enumerate(self._places):
                readings = {name: float(f"{each[number]:.7g}") for name, each in values.items()}
                self._rows.append({"time": time} | place | readings)
        self._last_tick = tick
        self._last = now

    def _sample(self) -> dict[str, Array]:
        """One that a solid has covered reads no wind, and nothing else at all."""
        values = self._sampler.sample()
        return {
            name: np.where(self._is_buried, 0.0 if name in "uvw" else np.nan, each) for name, each in values.items()
        }

    def _add_to_sums(self, values: dict[str, Array], time: float, time_before: float) -> None:
        output = self._output
        if self._is_steady or mean_start(output, time) > mean_start(output, time_before):
            self._sums = {}  # the way there is of no interest
        terms = values | {"speed_squared": values["speed"] ** 2, "rows": np.ones(len(self._places))}
        self._sums = {name: (self._sums.get(name, 0.0) + term).tolist() for name, term in terms.items()}
        if whole_periods(output, time) > whole_periods(output, time_before):
            self._whole = self._sums

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        sums = self._whole or self._sums
        if not sums:
            return {}
        mean = {name: np.divide(total, sums["rows"]) for name, total in sums.items()}
        modelled = mean.get("turbulent_energy", 0.0)
        resolved = np.maximum(mean["speed_squared"] - sum(mean[name] ** 2 for name in "uvw"), 0.0) / 2
        deviation = np.sqrt(np.maximum(mean["speed_squared"] - mean["speed"] ** 2, 0.0) + 2 / 3 * modelled)
        figures = {name: mean[name] for name in ("temperature", "warming", "speed")} | {
            "direction": direction_of(mean["u"], mean["v"]),
            "turbulent_energy": resolved + modelled,
            "intensity": deviation / np.maximum(mean["speed"], 1e-6),
        }
        probes = [
            place | {name: float(each[number]) for name, each in figures.items()}
            for number, place in enumerate(self._places)
        ]
        return {"probes": probes}

    def save(self) -> dict[str, Any]:
        return {"sums": self._sums, "whole": self._whole}

    def restore(self, saved: dict[str, Any]) -> None:
        self._sums = saved["sums"]
        self._whole = saved["whole"]
