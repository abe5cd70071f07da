"""Dew, frost and fog, and the heat that they give up. Vapour is in g/m³, and water on a surface in kg/m²."""

from dataclasses import dataclass
from typing import NamedTuple

from .constants import CONDENSING, FREEZING, MAGNUS_OVER_ICE, MAGNUS_OVER_WATER, VAPOUR_CONSTANT, ZERO_CELSIUS
from .language import Cell, Field, Line, Number, Scalar, Value, exp, maximum, minimum, per_cell, where

GRAM = 1e-3  # kg
_FOG_TIME = 60.0  # s; far longer than a step, and short beside the night's cooling
_FILM = 0.2  # kg/m²; of sprinkled water that does not freeze, the rest runs off


def saturation(celsius: Value, over_ice: bool) -> tuple[Value, Value]:
    """The most vapour that air holds, and its rise per kelvin."""
    pairs = zip(MAGNUS_OVER_ICE, MAGNUS_OVER_WATER, strict=True)
    a, b = (where(celsius < 0.0, ice, water) if over_ice else water for ice, water in pairs)
    density = 611.0 / VAPOUR_CONSTANT / GRAM / (celsius + ZERO_CELSIUS) * exp(a * celsius / (celsius + b))
    return density, density * a * b / (celsius + b) ** 2


class Wetted(NamedTuple):
    temperature: Value
    deposit: Value  # kg/m²s of dew or frost; under 0 as it dries
    water: Value


@dataclass(frozen=True)
class DrySurface:
    """Its balance in one backward Euler step: at a change of temperature δ, it lacks gain − loss · δ of heat."""

    temperature: Value
    gain: Value
    loss: Value
    transfer: Value
    """The speed at which the air brings it heat, and so vapour."""

    def wetted(self, vapour: Value, water: Value, duration: Scalar, sprinkled: Value | None = None) -> Wetted:
        """It can dry only as far as it has water. What is sprinkled on it, in kg/m²s, freezes to hold it up to 0 °C."""
        own = self.temperature
        saturated, growth = saturation(own, True)
        transfer = GRAM * self.transfer
        latent = CONDENSING + where(own < 0.0, FREEZING, 0.0)
        if sprinkled is not None:
            water = water + duration * sprinkled

        def deposit(change: Value) -> Value:
            return maximum(transfer * (vapour - saturated - growth * change), -water / duration)

        def change(heat: Number) -> Value:
            gain = self.gain + heat
            if_wet = (gain + latent * transfer * (vapour - saturated)) / (self.loss + latent * transfer * growth)
            return (gain + latent * deposit(if_wet)) / self.loss

        found = change(0.0)
        if sprinkled is None:
            return Wetted(own + found, deposit(found), maximum(water + duration * deposit(found), 0.0))
        is_thawed = own + found > 0.0
        found = maximum(found, minimum(change(FREEZING * sprinkled), -own))
        left = maximum(water + duration * deposit(found), 0.0)
        runs_off = where(is_thawed, sprinkled, 0.0) > 0.0
        return Wetted(own + found, deposit(found), where(runs_off, minimum(left, _FILM), left))


@dataclass(frozen=True)
class Dew:
    """Of the ground or the leaves."""

    vapour: Field
    water: Field
    deposit: Field
    """What the air loses to them: in g/m²s to the ground, and in g/m³s to leaves."""


@per_cell
def condense_fog(cell: Cell, temperature: Field, lapse: Line, vapour: Field, warming: Scalar, fog: Field) -> None:
    """The rate, in g/m³s. Its water settles out. `warming` is the air's, in K for each g/m³."""
    saturated, growth = saturation(temperature[cell] - lapse[cell], False)
    fog[cell] = maximum(vapour[cell] - saturated, 0.0) / (_FOG_TIME * (1.0 + warming * growth))
