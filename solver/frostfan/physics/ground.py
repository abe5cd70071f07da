"""The ground: its drag, its temperature, and the heat that it gives the air."""

from typing import Any

import numpy as np

from frostfan_kernels import ground as kernels
from frostfan_kernels import sources
from frostfan_kernels.backends import Array
from frostfan_kernels.language import HALO, Scalar, X, Y, Z

from ..case.air import Air
from ..case.schema import Case
from ..flow.process import Process, Step
from ..flow.state import Flow
from .soil import EnergyBalance
from .walls import conduction


class Ground(Process):
    """Rough ground exchanges with the first cell by similarity, and smooth ground by conduction.

    Its temperature starts as the air's there, and a given rate or series moves all of it together.
    """

    def __init__(self, flow: Flow, air: Air, sky_share: Array | float) -> None:
        block, z = flow.block, flow.mesh.z
        self._settings = settings = flow.boundaries.ground
        self._starting = float(air.temperature.potential(0.0))
        self._rate, self._offset = settings.cooling_rate or 0.0, 0.0
        starting = flow.ambient.potential(0.0, flow.ambient.elevation)
        self._surface = sources.Shifted(block.uniform_or_plane(starting), Scalar(self._shift(0.0)))
        self.inverse_depth = block.line(Z, np.pad([1 / z.widths[0]], (HALO, len(z) - 1 + HALO)))
        self.friction, heat_speed = block.plane(), block.plane()
        """The speeds at which rough ground takes momentum and heat."""
        heat_speed = heat_speed if settings.type == "monin-obukhov" else self.friction
        self._balance = None
        if settings.soil:
            self._balance = EnergyBalance(flow, air, settings.soil, starting, sky_share, heat_speed)
            self._surface, self.state = sources.Shifted(self._balance.skin, Scalar()), self._balance.state
        self.temperature = None if settings.heat in ("adiabatic", "flux") else self._surface
        flux = []
        if settings.flux is not None:
            flux = [Scalar(value / air.heat_capacity) for value in (settings.flux, settings.conductance)]
            exchange = sources.GroundExchange(flux[1], self.inverse_depth, self._surface)
            self.heat_sinks = [sources.Supply([[flux[0], self.inverse_depth]]), exchange]
        elif self.temperature:
            flow.temperature.allow(*(extreme(starting) + self._surface.shift.value for extreme in (np.min, np.max)))
            exchange = sources.GroundExchange(heat_speed, self.inverse_depth, self._surface)
            self.heat_sinks = [exchange if settings.is_rough else conduction(flow, Z, 0, self._surface)]
        if not settings.is_rough:
            return
        stability = None
        if settings.type == "monin-obukhov" and self.heat_sinks:
            scales = air.buoyancy_per_kelvin * z.centres[0], settings.windless_conductance / air.heat_capacity
            stability = kernels.Stability(
                flow.temperature.value, self._surface, Scalar(scales[0]), Scalar(scales[1]), flux
            )
        roughness = settings.roughness if flow.mesh.roughness is None else flow.mesh.roughness
        log_height = block.uniform_or_plane(np.log(z.centres[0] / roughness))
        sliding = [Scalar(part) if part else 0.0 for part in settings.velocity]
        call = kernels.ground_exchange(flow.velocity, sliding, log_height, stability, self.friction, heat_speed)
        self._exchange = block.bind(call, block.box.with_range(Z, 0, 1).grown(X, 1, 0).grown(Y, 1, 0))
        self.drags = [sources.GroundExchange(self.friction, self.inverse_depth, sliding=sliding)]

    def _shift(self, time: float) -> float:
        settings = self._settings
        if settings.times:
            return float(np.interp(time, settings.times, settings.temperatures)) - self._starting
        held = 0.0 if settings.temperature is None else settings.temperature - self._starting
        return held - self._rate * time + self._offset

    def start(self, resumed: bool) -> None:
        if self._balance:
            self._balance.fill_halo()

    def prepare(self, step: Step) -> None:
        if not self._balance:
            self._surface.shift.value = self._shift(step.end)
        if self._settings.is_rough:
            self._exchange()

    def accept(self, step: Step) -> None:
        if self._balance:
            self._balance.advance(step.duration)

    def save(self) -> dict[str, Any]:
        return {"rate": self._rate, "offset": self._offset}

    def restore(self, saved: dict[str, Any]) -> None:
        self._offset = saved["offset"]

    def continues(self, earlier: Case) -> bool:
        """A new series counts from the new start."""
        before, now = earlier.boundaries.ground, self._settings
        return (before.times, before.temperatures) == (now.times, now.temperatures)

    def take_over(self, saved: dict[str, Any]) -> None:
        """At a new rate it cools on from where it has got to."""
        self._offset = saved["offset"] + (self._rate - saved["rate"]) * self.head_start
