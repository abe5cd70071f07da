"""Figures of the whole domain: its energy, how well it conserves, and its tracers."""

import math
from collections.abc import Mapping
from typing import Any

from frostfan_kernels.statistics import flow_figures, scalar_figures

from ..case.schema import Case
from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from ..numerics.conservation import Conservation
from .contract import Diagnostic
from .variables import Figure


class WholeFlow(Diagnostic):
    figures = {
        "flow.kinetic_energy": Figure("kinetic energy of all the air", "J"),
        "flow.max_speed": Figure("greatest speed", "m s-1"),
        "flow.max_divergence": Figure("greatest divergence", "s-1"),
        "flow.heat_error": Figure("change of mean temperature that boundaries and sources do not account for", "K"),
        "tracers.*.mean": Figure("mean of tracer *", "1"),
        "tracers.*.min": Figure("least of tracer *", "1"),
        "tracers.*.max": Figure("most of tracer *", "1"),
    }

    def __init__(
        self,
        *,
        case: Case,
        subdomain: Subdomain,
        halos: Halos,
        velocity: Velocity,
        tracers: Mapping[str, Transported],
        conservation: Mapping[str, Conservation],
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        self._density = case.air.density
        self._volume = subdomain.mesh.volume
        self._conservation = conservation["temperature"]
        self._flow = block.bind(flow_figures(grid, velocity.faces, velocity.cartesian), after=halos.of(velocity=True))
        self._tracers = {name: block.bind(scalar_figures(grid, tracer.value)) for name, tracer in tracers.items()}

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        flow = self._flow.measure()
        return {
            "flow": {
                "kinetic_energy": self._density * flow["energy"],
                "max_speed": math.sqrt(flow["speed_squared"]),
                "max_divergence": flow["divergence"],
                "heat_error": self._conservation.error(),
            },
            "tracers": {name: self._of_tracer(each.measure()) for name, each in self._tracers.items()},
        }

    def _of_tracer(self, totals: Mapping[str, float]) -> dict[str, float]:
        return {"mean": totals["content"] / self._volume, "min": -totals["negative_lowest"], "max": totals["highest"]}
