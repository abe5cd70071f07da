"""The figures of summary.json and series.csv."""

import math
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.statistics import flow_figures, scalar_figures

from ..simulation import Simulation


class Figures:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation, flow = simulation, simulation.flow
        self._flow = flow.block.bind(flow_figures(flow.grid, flow.velocity), after=flow.halo(velocity=True))
        self._tracers = {s.name: flow.block.bind(scalar_figures(flow.grid, s.value)) for s in flow.scalars[1:]}

    def measure(self, maps: dict[str, Array]) -> dict[str, Any]:
        """On every rank, from the leader's maps."""
        simulation, flow = self._simulation, self._flow.measure()
        tracers = {name: operation.measure() for name, operation in self._tracers.items()}
        return {
            "time": simulation.time,
            "steps": simulation.counts.steps,
            "flow": {
                "kinetic_energy": simulation.case.air.density * flow["energy"],
                "max_speed": math.sqrt(flow["speed_squared"]),
                "max_divergence": flow["divergence"],
                "heat_error": simulation.heat_budget.error(),
            },
            "warming": simulation.block.team.by_leader(lambda: self._warming(maps)),
            "fans": [fan.figures(simulation.time) for fan in simulation.fans],
            "tracers": {
                name: {"mean": t["content"] / simulation.mesh.volume, "min": -t["negative_lowest"], "max": t["highest"]}
                for name, t in tracers.items()
            },
        }

    def _warming(self, maps: dict[str, Array]) -> dict[str, Any]:
        height = self._simulation.case.output.crop_height
        return {"height": height, **self._of_map(maps["warming"]), "time_mean": self._of_map(maps["mean_warming"])}

    def _of_map(self, warming: Array) -> dict[str, Any]:
        output, areas = self._simulation.case.output, self._simulation.mesh.cell_areas
        warmed = {threshold: warming > threshold for threshold in sorted({0.5, 1.0, *output.thresholds})}
        return {
            "mean": float(np.average(warming, weights=areas)),
            "max": float(warming.max()),
            "area": {str(threshold): float(areas[cells].sum()) for threshold, cells in warmed.items()},
            "mean_within": {
                str(threshold): float(np.average(warming[cells], weights=areas[cells])) if cells.any() else 0.0
                for threshold, cells in warmed.items()
            },
        }
