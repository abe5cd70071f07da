"""The figures of summary.json and series.csv."""

import math
from typing import Any

from frostfan_kernels.backends import Array
from frostfan_kernels.statistics import flow_figures, scalar_figures

from ..case.lasting import is_lasting
from ..simulation import Simulation
from .footprint import Footprint


class Figures:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation, flow = simulation, simulation.flow
        self._flow = flow.block.bind(
            flow_figures(flow.grid, flow.velocity, flow.cartesian), after=flow.halo(velocity=True)
        )
        self._footprint = Footprint(simulation.case, simulation.mesh)
        self._tracers = {s.name: flow.block.bind(scalar_figures(flow.grid, s.value)) for s in flow.scalars[1:]}

    def measure(self, maps: dict[str, Array]) -> dict[str, Any]:
        """On every rank, from the root rank's maps."""
        simulation, flow = self._simulation, self._flow.measure()
        tracers = {name: operation.measure() for name, operation in self._tracers.items()}
        lasts = is_lasting(simulation.case, simulation.time, simulation.first_starts())
        return {
            "time": simulation.time,
            "steps": simulation.counts.steps,
            "flow": {
                "kinetic_energy": simulation.case.air.density * flow["energy"],
                "max_speed": math.sqrt(flow["speed_squared"]),
                "max_divergence": flow["divergence"],
                "heat_error": simulation.heat_budget.error(),
            },
            **simulation.block.comm.from_root(lambda: self._footprint.figures(maps, simulation.time, lasts)),
            "fans": [fan.figures(simulation.time) for fan in simulation.fans],
            "heaters": [heaters.figures(simulation.time) for heaters in simulation.heaters],
            "tracers": {
                name: {"mean": t["content"] / simulation.mesh.volume, "min": -t["negative_lowest"], "max": t["highest"]}
                for name, t in tracers.items()
            },
        }
