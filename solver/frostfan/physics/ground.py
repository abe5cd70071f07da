"""The ground: its drag, its temperature, and the heat that it gives the air."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from frostfan_kernels import ground as kernels
from frostfan_kernels import sources
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import Field, Scalar, X, Y, Z
from frostfan_kernels.moisture import Dew

from ..case.air import Air
from ..case.boundaries import Ground as Settings
from ..case.humidity import VAPOUR
from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from ..flow.wetting import Wetting
from ..parallel.block import Operation
from .soil import DEW_PLANES, SOIL_PLANES, EnergyBalance, starting_profile
from .walls import conduction

_LONGEST_STEP = 10.0  # s, over ground that cools. Neutral air at rest sets no limit of its own


def declare(case: Case) -> Iterator[Effect]:
    ground = case.boundaries.ground
    yield Effect(
        varies_by_place=ground.roughness_map is not None,
        changes_the_night=ground.evolves or ground.temperature is not None,
        stage=Stage.SURFACES,
        build=partial(Ground, ground, case.air, case.turbulence.least_viscosity, case.time.spin_up),
        stores=(*SOIL_PLANES, *(DEW_PLANES if case.air.moisture else ())) if ground.soil else (),
        # Another kind of ground would jump back to the starting temperature.
        shapes_the_air=(("boundaries", "ground", "heat"),) if ground.evolves else (),
    )


class Ground(Process):
    """Rough ground exchanges with the first cell by similarity, and smooth ground by conduction.

    Its temperature starts as the air's there, and a given rate or series moves all of it together.
    """

    heat_term = "ground"
    yields_to_a_fixed_step = True

    def __init__(
        self,
        settings: Settings,
        air: Air,
        calm_mixing: float,
        spin_up: float,
        *,
        subdomain: Subdomain,
        halos: Halos,
        ambient: Ambient,
        velocity: Velocity,
        temperature: Transported,
        diffusivity: Diffusivity,
        long_wave_on_the_ground: Field | None = None,
        sky_radiation: Scalar | None = None,
        vapour: Field | None = None,
        wetting: Wetting | None = None,
    ) -> None:
        block = subdomain.block
        z = subdomain.mesh.z
        self._settings = settings
        self._calm_mixing = calm_mixing
        self._starting = float(air.temperature.potential(0.0))
        self._rate = settings.cooling_rate or 0.0
        self._offset = 0.0
        # The speeds at which rough ground takes momentum and heat.
        self.friction = block.plane()
        self._heat_speed = block.plane() if settings.type == "monin-obukhov" else self.friction

        starting = ambient.potential(0.0, ambient.elevation)
        self._surface = sources.Shifted(block.uniform_or_plane(starting), Scalar(self._shift(0.0)))
        self._balance = None
        inverse_depth = subdomain.in_layer(0, 1 / z.widths[0])
        provides: dict[str, Any] = {}
        if settings.soil:
            assert air.sky
            dew = Dew(vapour, block.plane(), block.plane()) if vapour else None
            if dew:  # the air loses in one step what the ground gained in the one before
                self.tracer_sinks = {VAPOUR: [sources.Supply([[Scalar(-1.0), dew.deposit, inverse_depth]])]}
                provides["ground_water"] = dew.water
            surface = np.broadcast_to(starting, subdomain.mesh.cell_areas.shape)
            self._balance = EnergyBalance(
                subdomain,
                halos,
                temperature.value,
                air,
                settings.soil,
                starting_profile(settings.soil, surface, air, -spin_up),
                long_wave_on_the_ground or (Scalar(air.sky) if sky_radiation is None else sky_radiation),
                self._heat_speed,
                dew,
                wetting.on_the_ground if wetting else None,
            )
            self._surface = sources.Shifted(self._balance.skin, Scalar())
            self.state = self._balance.state

        flux = []
        if settings.flux is not None:
            flux = [Scalar(value / air.heat_capacity) for value in (settings.flux, settings.conductance)]
            exchange = sources.GroundExchange(flux[1], inverse_depth, self._surface)
            self.heat_sinks = [sources.Supply([[flux[0], inverse_depth]]), exchange]
        elif settings.heat != "adiabatic":
            temperature.allow(*(extreme(starting) + self._surface.shift.value for extreme in (np.min, np.max)))
            exchange = sources.GroundExchange(self._heat_speed, inverse_depth, self._surface)
            smooth = conduction(subdomain, diffusivity, Z, 0, self._surface)
            self.heat_sinks = [exchange if settings.is_rough else smooth]
            provides["ground_temperature"] = self._surface
        if settings.is_rough:
            sliding = [Scalar(part) if part else 0.0 for part in settings.velocity]
            self._find_speeds = self._bind_speeds(subdomain, air, velocity, temperature.value, flux, sliding)
            self.drags = [sources.GroundExchange(self.friction, inverse_depth, sliding=sliding)]
            provides["ground_drag"] = self.drags[0]
        self.provides = provides

    def _bind_speeds(
        self,
        subdomain: Subdomain,
        air: Air,
        velocity: Velocity,
        temperature: Field,
        flux: list[Scalar],
        sliding: list[Scalar | float],
    ) -> Operation:
        block = subdomain.block
        settings = self._settings
        height = subdomain.mesh.z.centres[0]
        stability = None
        if settings.type == "monin-obukhov" and self.heat_sinks:
            buoyancy = Scalar(air.buoyancy_per_kelvin * height)
            ratio = Scalar(settings.heat_roughness_ratio)
            windless = Scalar(_in_series(settings.windless_conductance / air.heat_capacity, self._calm_mixing / height))
            stability = kernels.Stability(temperature, self._surface, buoyancy, ratio, windless, flux)
        roughness = settings.roughness if subdomain.mesh.roughness is None else subdomain.mesh.roughness
        log_height = block.uniform_or_plane(np.log(height / roughness))
        call = kernels.ground_exchange(velocity.faces, sliding, log_height, stability, self.friction, self._heat_speed)
        # The drag on the block's outermost faces takes the speed on both their sides.
        return block.bind(call, block.box.with_range(Z, 0, 1).grown(X, 1, 1).grown(Y, 1, 1))

    def _shift(self, time: float) -> float:
        settings = self._settings
        if settings.times:
            return float(np.interp(time, settings.times, settings.temperatures)) - self._starting
        held = 0.0 if settings.temperature is None else settings.temperature - self._starting
        return held - self._rate * time + self._offset

    def longest_step(self, time: float) -> float:
        return _LONGEST_STEP if self._settings.evolves else np.inf

    def start(self, resumed: bool) -> None:
        if self._balance:
            self._balance.fill_halo()

    def prepare(self, step: Step) -> None:
        if not self._balance:
            self._surface.shift.value = self._shift(step.end)
        if self._settings.is_rough:
            self._find_speeds()

    def accept(self, step: Step) -> None:
        if self._balance:
            self._balance.advance(step.duration)

    def save(self) -> dict[str, Any]:
        return {"rate": self._rate, "offset": self._offset}

    def restore(self, saved: dict[str, Any]) -> None:
        self._offset = saved["offset"]

    def continues(self, earlier: Case) -> bool:
        """A new series counts from the new start."""
        before = earlier.boundaries.ground
        return (before.times, before.temperatures) == (self._settings.times, self._settings.temperatures)

    def take_over(self, saved: dict[str, Any]) -> None:
        """At a new rate it cools on from where it has got to."""
        self._offset = saved["offset"] + (self._rate - saved["rate"]) * self.head_start


def _in_series(surface: float, air: float) -> float:
    """In calm air, heat crosses the surface and then the air up to the first centre, however high that is."""
    return surface * air / (surface + air) if surface and air else 0.0
