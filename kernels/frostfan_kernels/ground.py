"""The ground's exchange with the lowest cells, and its own temperature."""

from collections.abc import Sequence
from dataclasses import dataclass

from .constants import KARMAN, STEFAN_BOLTZMANN, ZERO_CELSIUS
from .grid import Vector, at_centre
from .language import Cell, Field, Number, Sampled, Scalar, Value, X, Y, clamp, exp, log, maximum, per_cell, sqrt, total
from .moisture import GRAM, Dew, DrySurface
from .sources import Shifted

_MOST_STABLE = 10.0  # z / L; the measurements behind the stable functions end about here
_CALMEST = 1e-3  # m/s
_ITERATIONS = 10


def _stable_corrections(zeta: Value) -> tuple[Value, Value]:
    """−ψ for momentum and for heat (Beljaars and Holtslag 1991)."""
    shared = 0.667 * ((zeta - 5 / 0.35) * exp(-0.35 * zeta) + 5 / 0.35)
    base = 1.0 + (2 / 3) * zeta
    return zeta + shared, base * sqrt(base) - 1.0 + shared


@dataclass(frozen=True)
class Stability:
    """Monin-Obukhov similarity, from the surface's temperature or else from the heat that it gives."""

    temperature: Field
    surface: Shifted
    buoyancy_height: Scalar  # g z / T at the lowest centres
    heat_roughness_ratio: Scalar
    windless: Scalar  # the least exchange of heat, in m/s
    flux: Sequence[Scalar] = ()  # as a constant in K m/s, plus an exchange speed times the surface's excess

    def _profiles(self, zeta: Value, neutral: Value) -> tuple[Value, Value]:
        """The rise of the wind and of the temperature, over their scales and times κ, from their roughness up."""
        roughness = zeta * exp(-neutral)
        momentum, heat = _stable_corrections(zeta)
        return (
            neutral + momentum - _stable_corrections(roughness)[0],
            neutral
            - log(self.heat_roughness_ratio)
            + heat
            - _stable_corrections(roughness * self.heat_roughness_ratio)[1],
        )

    def exchange(self, cell: Cell, speed: Value, neutral: Value) -> tuple[Value, Value]:
        """`neutral` is ln(z / z0). Over warmer ground, the neutral law has the factors of Louis et al. (1982)."""
        stirred = maximum(speed, _CALMEST)
        excess = self.temperature[cell] - self.surface[cell]
        richardson = self.buoyancy_height * excess / stirred**2
        momentum = neutral
        heat = neutral - log(self.heat_roughness_ratio)
        for _ in range(_ITERATIONS):
            if self.flux:
                cooling = self.flux[1] * excess - self.flux[0]
                zeta = KARMAN * self.buoyancy_height * cooling * (momentum / (KARMAN * stirred)) ** 3
            else:
                zeta = richardson * momentum**2 / heat
            momentum, heat = self._profiles(clamp(zeta, 0.0, _MOST_STABLE), neutral)
        convection: Number = 0.0  # a speed, which stays finite as the wind drops
        if not self.flux:
            unstable = maximum(-richardson, 0.0)
            convection = stirred * unstable / (1.0 + 75.0 * (KARMAN / neutral) ** 2 * sqrt(unstable * exp(neutral)))
        heat_speed = KARMAN**2 / (momentum * heat) * (speed + 15.0 * convection)
        return (KARMAN / momentum) ** 2 * (speed + 10.0 * convection), maximum(heat_speed, self.windless)


@per_cell
def ground_exchange(
    cell: Cell,
    velocity: Vector,
    sliding: Sequence[Number],
    log_height: Sampled,
    stability: Stability | None,
    momentum: Field,
    heat: Field,
) -> None:
    """The speeds, in m/s, at which the ground takes momentum and heat. `log_height` is ln(z / z0)."""
    speed = sqrt(total((at_centre(velocity, cell, axis) - sliding[axis]) ** 2 for axis in (X, Y)))
    if stability:
        momentum[cell], heat[cell] = stability.exchange(cell, speed, log_height[cell])
    else:
        momentum[cell] = (KARMAN / log_height[cell]) ** 2 * speed


def emitted(celsius: Value) -> tuple[Value, Value]:
    """A black body's radiation in W/m², and its rise per kelvin."""
    kelvin = celsius + ZERO_CELSIUS
    return STEFAN_BOLTZMANN * kelvin**4, (4 * STEFAN_BOLTZMANN) * kelvin**3


@dataclass(frozen=True)
class Soil:
    """A skin with no heat capacity, over layers of soil. The temperatures are planes, from the skin down."""

    temperatures: Sequence[Field]
    capacities: Sequence[Scalar]  # J/m²K, of each layer under the skin
    conductances: Sequence[Scalar]  # W/m²K, from each of those to the one above
    emissivity: Scalar


@per_cell
def balance_ground(
    cell: Cell,
    soil: Soil,
    long_wave: Sampled,
    air: Field,
    exchange: Field,
    air_capacity: Scalar,
    duration: Scalar,
    dew: Dew | None,
    sprinkled: Field | None,
) -> None:
    """One backward Euler step of long-wave loss, heat and dew from the air, and conduction in the soil."""
    skin, *layers = (plane[cell] for plane in soil.temperatures)
    # From the bottom up, all that lies beneath gives heat as offered − taken · (the temperature above it).
    offered: Number = 0.0
    taken: Number = 0.0
    eliminated = []
    for old, capacity, link in reversed(list(zip(layers, soil.capacities, soil.conductances, strict=True))):
        inertia = capacity / duration
        pivot = inertia + taken + link
        eliminated.append(((inertia * old + offered) / pivot, link / pivot))
        offered = link * eliminated[-1][0]
        taken = link * (inertia + taken) / pivot
    radiation, rise = emitted(skin)
    convection = air_capacity * exchange[cell]
    net_radiation = soil.emissivity * (long_wave[cell] - radiation)
    imbalance = net_radiation + convection * (air[cell] - skin) + offered - taken * skin
    surface = DrySurface(skin, imbalance, soil.emissivity * rise + convection + taken, exchange[cell])
    new = [skin + surface.gain / surface.loss]
    if dew:
        wetted = surface.wetted(dew.vapour[cell], dew.water[cell], duration, sprinkled[cell] if sprinkled else None)
        new = [wetted.temperature]
        dew.water[cell] = wetted.water
        dew.deposit[cell] = wetted.deposit * (1 / GRAM)
    for own, from_above in reversed(eliminated):
        new.append(own + from_above * new[-1])
    for plane, value in zip(soil.temperatures, new, strict=True):
        plane[cell] = value
