"""The temperature of a bud or a leaf at crop height, from its energy balance."""

import math
from dataclasses import dataclass

from .constants import AIR_VISCOSITY, ZERO_CELSIUS
from .ground import emitted
from .language import Cell, Field, Sampled, Scalar, Value, exp, log, maximum, minimum, per_cell, sqrt, where
from .moisture import DrySurface, saturation
from .sampling import Level
from .sources import Shifted

EMISSIVITY = 0.96
LEAF_CAPACITY = 200.0
"""In J/K for each m² of either face: half a leaf 0.2 mm thick (Dai et al. 2024)."""
CONDUCTIVITY, PRANDTL = 0.024, 0.71  # of air near 0 °C
_SPRINKLED_SIZE = 0.025  # m; ice joins a cluster of buds into one body, which is taken as a leaf of this size
_CATCH = 0.5  # one of its two faces looks up


def leaf_conductance(speed: Value, size: Value) -> Value:
    """In W/m²K, for a laminar boundary layer: Nu = 0.6 √Re."""
    return (0.6 * CONDUCTIVITY) * sqrt(speed / (AIR_VISCOSITY * size))


def _conductance(is_leaf: bool, speed: Value, size: Value) -> Value:
    """A leaf's as in Dai et al. (2024); a bud is a sphere (Ranz and Marshall 1952)."""
    laminar = leaf_conductance(speed, size)
    if not is_leaf:
        return 2.0 * CONDUCTIVITY / size + math.cbrt(PRANDTL) * laminar
    reynolds = maximum(speed * size / AIR_VISCOSITY, 1.0)
    return where(reynolds > 2e4, 0.032 * CONDUCTIVITY / size * exp(0.8 * log(reynolds)), laminar)


@dataclass(frozen=True)
class Organ:
    is_leaf: bool
    size: Scalar
    capacity: Scalar  # J/K for each m² of its surface
    sky_view: Scalar  # the share of its view that is sky; as much again is ground, and the rest its like
    temperature: Field
    water: Field  # dew or frost, in kg/m²


@dataclass(frozen=True)
class Surroundings:
    level: Level
    ground: Shifted | None  # else as warm as the air
    sky: Scalar
    sky_share: Sampled  # that the leaves above let through; they themselves glow as the air does
    ground_share: Sampled  # likewise, of those below
    dew_point: Scalar
    vapour: Field | None  # in place of that
    sprinkled: Field | None  # kg/m²s
    air_capacity: Scalar


@dataclass(frozen=True)
class Exposure:
    """What the organ has been through."""

    critical: Scalar
    counted: Scalar  # s of this step
    weight: Scalar  # of this step in the running mean
    is_settled: Scalar  # above 0 once that mean spans the time that kills
    is_shown: Scalar  # until then, above 0 where that mean is one to judge by: of whole sweeps, if there are any
    lowest: Field
    seconds_below: Field
    running_mean: Field
    sustained: Field  # the lowest running mean


@per_cell
def balance_plant(cell: Cell, organ: Organ, around: Surroundings, duration: Scalar, exposure: Exposure) -> None:
    """One linearised backward Euler step."""
    own = organ.temperature[cell]
    water = organ.water[cell]
    air = around.level.reading(cell)

    def conductance(is_leaf: bool, size: Value) -> Value:
        buoyant = 2.0 * 9.81 * size * abs(own - air) / (air + ZERO_CELSIUS)
        return _conductance(is_leaf, sqrt(around.level.speed(cell) ** 2 + buoyant), size)

    convection = conductance(organ.is_leaf, organ.size)
    caught = _CATCH * around.sprinkled[cell] if around.sprinkled else None
    if caught is not None:
        convection = where(caught > 0.0, conductance(True, maximum(organ.size, _SPRINKLED_SIZE)), convection)
    radiation, rise = emitted(own)
    leaves = emitted(air)[0]
    ground = emitted(around.ground[cell])[0] if around.ground else leaves
    above = leaves + around.sky_share[cell] * (around.sky - leaves)
    below = leaves + around.ground_share[cell] * (ground - leaves)
    dry_gain = EMISSIVITY * organ.sky_view * (above + below - 2.0 * radiation) + convection * (air - own)
    dry_loss = organ.capacity / duration + 2.0 * EMISSIVITY * organ.sky_view * rise + convection

    if around.vapour:
        vapour = around.level.of(around.vapour.__getitem__, cell)
    else:
        vapour = saturation(minimum(around.dew_point, air), False)[0]
    surface = DrySurface(own, dry_gain, dry_loss, convection / around.air_capacity)
    new, _, organ.water[cell] = surface.wetted(vapour, water, duration, caught)
    organ.temperature[cell] = new
    _count_the_cold(cell, new, exposure)


@per_cell
def count_the_cold(cell: Cell, temperature: Field, exposure: Exposure) -> None:
    _count_the_cold(cell, temperature[cell], exposure)


def _count_the_cold(cell: Cell, new: Value, exposure: Exposure) -> None:
    mean = exposure.running_mean[cell] + exposure.weight * (new - exposure.running_mean[cell])
    so_far = where(exposure.is_shown > 0.0, mean, exposure.sustained[cell])
    exposure.sustained[cell] = where(exposure.is_settled > 0.0, minimum(mean, exposure.sustained[cell]), so_far)
    exposure.running_mean[cell] = mean
    exposure.lowest[cell] = minimum(exposure.lowest[cell], new)
    exposure.seconds_below[cell] = exposure.seconds_below[cell] + where(new < exposure.critical, exposure.counted, 0.0)


@per_cell
def start_plant(cell: Cell, level: Level, temperature: Field, tallies: list[Field]) -> None:
    """An organ that is still hotter than any air has no past, and takes the air's temperature."""
    own = where(temperature[cell] > 500.0, level.reading(cell), temperature[cell])
    for plane in (temperature, *tallies):
        plane[cell] = own
