"""A simulation's diagnostics together. All that they measure is held to what they declared."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from frostfan_kernels.language import Field

from .. import registry
from ..errors import InputError
from ..flow.plugin_flow import PluginFlow
from ..flow.process import Step
from ..flow.processes import by_unique_names
from ..formats import numeric_columns
from ..simulation import Simulation
from .baseline import Baseline
from .catalogue import wanted_by
from .contract import Diagnostic
from .variables import FRAME_NAMES, Coordinate, Values, Variable, declaration_of


@dataclass
class Arrays:
    values: dict[str, Values] = field(default_factory=dict)
    declared: dict[str, Variable] = field(default_factory=dict)


@dataclass(frozen=True)
class Measurement:
    arrays: Arrays
    figures: dict[str, Any]
    """Nested, for the summary."""
    row: dict[str, float]
    """For the series."""


class Diagnostics:
    def __init__(self, simulation: Simulation, baseline: Baseline) -> None:
        case = simulation.case
        self._simulation = simulation
        self._declared_columns: set[str] = set()
        parts = simulation.parts.with_more({"case": case, "baseline": baseline})
        own: list[Diagnostic] = []
        for kind in wanted_by(case):
            own.append(parts.build(kind))
            parts.add({kind.part_name: own[-1]} if kind.part_name else {})
        plugins: list[Diagnostic] = [
            registry.DIAGNOSTICS[entry.plugin](PluginFlow(simulation.flow.instruments), **entry.settings)
            for entry in case.output.diagnostics
        ]
        self._all = by_unique_names((type(each).__name__, each) for each in (*own, *plugins))
        self.plugin_figures = {name: vars(figure) for each in plugins for name, figure in each.figures.items()}
        """A reader of the results may not have the plugins, so the summary keeps these."""
        self.coordinates: dict[str, Coordinate] = {k: v for each in self for k, v in each.coordinates.items()}
        self.state: dict[str, Field] = by_unique_names(item for each in self for item in each.state.items())
        centres = {name: axis.centres for name, axis in zip("xyz", simulation.mesh.axes, strict=True)}
        self._lines = centres | {name: each.values for name, each in self.coordinates.items()}

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(self._all.values())

    def start(self, resumed: bool) -> None:
        for each in self:
            each.start(self._simulation.time, resumed)

    def after_step(self, step: Step) -> None:
        for each in self:
            each.after_step(step)

    def measure(self) -> Measurement:
        time = self._simulation.time
        arrays = Arrays()
        for name, each in self._all.items():
            self._add(arrays, name, each.measure_variables(time), each.variables)
        figures: dict[str, Any] = {"time": time, "steps": self._simulation.counts.steps}
        row: dict[str, float] = dict(figures)
        for name, each in self._all.items():
            found = each.measure_figures(time, arrays.values)
            columns = dict(numeric_columns(found))
            for column in columns.keys() - self._declared_columns:
                if declaration_of(column, each.figures) is None:
                    raise InputError(f"{name} measures {column}, which is not among its figures. Declare it there.")
                self._declared_columns.add(column)
            figures = _merged(figures, found, name)
            row |= columns if each.in_series else {}
        return Measurement(arrays, figures, row)

    def measure_statistics(self) -> Arrays:
        arrays = Arrays()
        for name, each in self._all.items():
            self._add(arrays, name, each.measure_statistics(self._simulation.time), each.statistics)
        return arrays

    def _add(self, arrays: Arrays, by: str, found: Mapping[str, Values], declared: Mapping[str, Variable]) -> None:
        is_root = self._simulation.block.comm.is_root  # a map is empty on the other ranks
        for name, values in found.items():
            variable = declaration_of(name, declared)
            if variable is None:
                raise InputError(f"{by} measures {name}, which is not among its variables. Declare it there.")
            if name in arrays.values or name in self._lines or name in FRAME_NAMES:
                raise InputError(f"{by} measures {name}, but that name is taken. Give it another.")
            if unknown := [each for each in variable.dimensions if each not in self._lines]:
                raise InputError(f"{by} declares {name} along {unknown[0]}, which is no dimension. Use z, y and x.")
            shape = tuple(len(self._lines[dimension]) for dimension in variable.dimensions)
            if not callable(values) and np.shape(values) != shape and (is_root or np.size(values)):
                raise InputError(f"{by} measures {name} in the shape {np.shape(values)}, and not {shape}. Mend it.")
            arrays.values[name] = values
            arrays.declared[name] = variable

    def take_rows(self) -> list[dict[str, Any]]:
        return [row for each in self for row in each.take_rows()]

    def warnings(self) -> list[str]:
        return [warning for each in self for warning in each.warnings()]

    def save(self) -> dict[str, Any]:
        memories = {name: each.save() for name, each in self._all.items()}
        return {name: _as_plain(memory) for name, memory in memories.items() if memory}

    def restore(self, saved: dict[str, Any]) -> None:
        for name, each in self._all.items():
            if name in saved:
                each.restore(saved[name])


def _as_plain(memory: dict[str, Any]) -> Any:
    """numpy's arrays come back as lists."""
    return json.loads(json.dumps(memory, default=lambda each: each.tolist()))


def _merged(ours: Any, more: Any, by: str, name: str = "") -> Any:
    """Several diagnostics may each say something of one block."""
    if isinstance(ours, dict) and isinstance(more, dict):
        return ours | {key: _merged(ours[key], value, by, key) if key in ours else value for key, value in more.items()}
    if isinstance(ours, list) and isinstance(more, list) and len(ours) == len(more):
        return [_merged(one, other, by, name) for one, other in zip(ours, more, strict=True)]
    raise InputError(f"{by} measures {name}, but that name is taken. Give it another.")
