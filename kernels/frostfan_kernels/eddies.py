"""What the closures that carry their own turbulent energy share: shear, stratification and transport."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from .constants import KARMAN
from .grid import Diffusivity, Grid, Vector, at_centre
from .language import (
    AXES,
    Cell,
    Field,
    Line,
    Number,
    Sampled,
    Scalar,
    Value,
    X,
    Y,
    Z,
    maximum,
    per_cell,
    sqrt,
    total,
    where,
)
from .scalars import Fluxes
from .turbulence import vertical_gradient

LEAST_ENERGY = 1e-6
"""In m²/s². It is the seed from which eddies grow, and mixes nothing by itself."""


@dataclass(frozen=True)
class Wall:
    exchange: Sampled  # the ground's stress over the lowest cell's speed
    inverse_height: Line  # 0 above the lowest cells
    sliding: Sequence[Number]  # the ground's own velocity


@dataclass(frozen=True)
class Mixing:
    """The flow that the eddies live in."""

    grid: Grid
    velocity: Vector
    viscosity: Field
    temperature: Field
    buoyancy_per_kelvin: Scalar
    leaf_drag: Field | None  # Cd a |U|
    wall: Wall | None

    def shear_squared(self, cell: Cell) -> Value:
        """2 Sij Sij. Up a cell it is the stress that is averaged, as that varies far less near the ground."""
        grid = self.grid

        def shear(edge: Cell, a: int, b: int) -> Value:
            return grid.shearing(self.velocity, edge, a, b)

        def over_the_height(edge: Cell, axis: int) -> Value:
            low, high = (Diffusivity(self.viscosity).on_side(e, axis, Z) + 1e-12 for e in (edge, edge.next(Z)))
            return (low * shear(edge, axis, Z) + high * shear(edge.next(Z), axis, Z)) / (low + high)

        stretching = total(grid.stretching(self.velocity, cell, axis) ** 2 for axis in AXES)
        level = total(shear(cell.shift(X, m).shift(Y, n), X, Y) ** 2 for m in (0, 1) for n in (0, 1))
        upright = total(over_the_height(cell.shift(axis, n), axis) ** 2 for axis in (X, Y) for n in (0, 1))
        return 2.0 * stretching + 0.25 * level + 0.5 * upright

    def stratification(self, cell: Cell) -> Value:
        """N², in 1/s²."""
        return self.buoyancy_per_kelvin * vertical_gradient(self.grid, self.temperature, cell)

    def ground_stress(self, cell: Cell) -> Value:
        assert self.wall
        squared = total((at_centre(self.velocity, cell, axis) - self.wall.sliding[axis]) ** 2 for axis in (X, Y))
        return self.wall.exchange[cell] * sqrt(squared)

    def wall_frequency(self, cell: Cell, speed: Value) -> Value:
        """speed / κz in the lowest cells, and 0 above them."""
        assert self.wall
        return speed * self.wall.inverse_height[cell] * (1 / KARMAN)


class Balance(NamedTuple):
    """gain − rate · value. Both are positive, so that no step can make the value negative."""

    gain: Value
    rate: Value


class Settled(NamedTuple):
    values: Sequence[Value]
    viscosity: Value
    inverse_prandtl: Value


class Closure(Protocol):
    """Its values are the turbulent energy k, and any others."""

    def balances(self, cell: Cell, mixing: Mixing, values: Sequence[Value], duration: Scalar) -> Sequence[Balance]: ...

    def settled(self, cell: Cell, mixing: Mixing, values: Sequence[Value]) -> Settled:
        """The values held within their limits, and the mixing that follows from them."""


def steadied(balance: Balance, value: Value, frequency: Value, duration: Scalar) -> Balance:
    """In a step that outlasts the eddies, they advance by only their own time. Lagged sources would swing."""
    holding = maximum(frequency - 1.0 / duration, 0.0)
    return Balance(balance.gain + holding * value, balance.rate + holding)


@dataclass(frozen=True)
class Decay:
    field: Field

    def rate(self, point: Cell, component: int | None) -> Number:
        return self.field[point]

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return -self.field[point] * value


@per_cell
def eddy_sources(
    cell: Cell,
    closure: Closure,
    mixing: Mixing,
    fluxes: Sequence[Fluxes],
    rates: Sequence[Field],
    changes: Sequence[Field],
) -> None:
    """The explicit changes of one Euler step, and the rates at which the values decay."""
    duration = fluxes[0].matrix.tau
    values = [each.value[cell] for each in fluxes]
    balances = closure.balances(cell, mixing, values, duration)
    gains = [
        balance.gain - balance.rate * value - each.outflow(cell, value)
        for balance, value, each in zip(balances, values, fluxes, strict=True)
    ]
    for n, gain in enumerate(gains):
        rates[n][cell] = balances[n].rate
        changes[n][cell] = duration * gain / (1.0 + duration * balances[n].rate)


@dataclass(frozen=True)
class Gains:
    """Adds other sources to the explicit changes that `eddy_sources` found."""

    duration: Scalar
    rates: Sequence[Field]
    changes: Sequence[Field]

    def add(self, cell: Cell, gains: Sequence[Value]) -> None:
        for gain, rate, change in zip(gains, self.rates, self.changes, strict=True):
            change[cell] = change[cell] + self.duration * gain / (1.0 + self.duration * rate[cell])


@per_cell
def eddy_mixing(
    cell: Cell,
    closure: Closure,
    mixing: Mixing,
    fields: Sequence[Field],
    changes: Sequence[Field] | None,
    calm: Scalar,
    of_the_wind: Sequence[Line] | None,
    diffusivity: Field,
) -> None:
    """The viscosity, and the diffusivity of heat and tracers. Calm air's own mixing adds to both.

    `of_the_wind` holds the least of each, for a wind whose own eddies are not resolved.
    """
    stepped = [field[cell] + (changes[n][cell] if changes else 0.0) for n, field in enumerate(fields)]
    settled = closure.settled(cell, mixing, stepped)
    eddies = settled.viscosity * (1.0 - LEAST_ENERGY / settled.values[0])
    eddies = where(settled.values[0] > LEAST_ENERGY, eddies, 0.0)
    values = [calm + eddies, calm + eddies * settled.inverse_prandtl]
    if of_the_wind:
        values = [maximum(value, least[cell]) for value, least in zip(values, of_the_wind, strict=True)]
    for field, value in zip((*fields, mixing.viscosity, diffusivity), (*settled.values, *values), strict=True):
        field[cell] = value
