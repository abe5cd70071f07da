"""The standard k-ε model (Launder and Spalding 1974), with buoyancy, leaves and a rough wall.

Each equation is written as gain − rate · value with both positive, so no step can make k or ε negative.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .constants import KARMAN
from .grid import Diffusivity, Grid, Vector, at_centre
from .language import (
    AXES,
    Cell,
    Field,
    Line,
    Number,
    Scalar,
    Value,
    X,
    Y,
    Z,
    maximum,
    minimum,
    per_cell,
    sqrt,
    total,
    where,
)
from .turbulence import vertical_gradient

C_MU = 0.09
_C1 = 1.44
_C2 = 1.92
PRANDTL_NUMBERS = 1.0, KARMAN**2 / ((_C2 - _C1) * C_MU**0.5)
"""Of k and ε. The second makes the log law a solution (Richards and Hoxey 1993)."""
LEAST_ENERGY = 1e-6
LEAST_DISSIPATION = 1e-9
_LEAF_FACTOR = 12 * C_MU**0.5 * (_C2 - _C1)  # leaves shorten the eddies, and leave k alone (Sogachev 2009)
_MOST_PRODUCTION = 10.0  # times the dissipation (Menter 1994)
_HELD = 1e4  # a weight that outdoes all transport


@dataclass(frozen=True)
class Decay:
    field: Field

    def rate(self, point: Cell, component: int | None) -> Number:
        return self.field[point]

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return -self.field[point] * value


@dataclass(frozen=True)
class Wall:
    exchange: Field  # the ground's stress over the lowest cell's speed
    inverse_height: Line  # 0 above the lowest cells


@dataclass(frozen=True)
class Mixing:
    grid: Grid
    velocity: Vector
    viscosity: Field
    temperature: Field
    buoyancy_over_prandtl: Scalar
    leaf_drag: Field | None  # Cd a |U|
    wall: Wall | None

    def shear_production(self, cell: Cell) -> Value:
        """From the stresses on the cell's edges, which vary far less near the ground than the shear does."""
        grid = self.grid
        viscosity = Diffusivity(self.viscosity)
        production = 2.0 * self.viscosity[cell] * total(grid.stretching(self.velocity, cell, a) ** 2 for a in AXES)
        for a, b in ((X, Y), (X, Z), (Y, Z)):
            edges = [cell.shift(a, m).shift(b, n) for m in (0, 1) for n in (0, 1)]
            stress = 0.25 * total(viscosity.on_side(e, a, b) * grid.shearing(self.velocity, e, a, b) for e in edges)
            production += stress**2 / self.viscosity[cell]
        return production


@per_cell
def k_epsilon_sources(
    cell: Cell,
    mixing: Mixing,
    values: Sequence[Field],
    held: tuple[Line, Sequence[Line]] | None,
    duration: Scalar,
    rates: Sequence[Field],
    rhs: Sequence[Field],
) -> None:
    """For one backward Euler step. `held` marks layers that keep the given k and ε."""
    k, epsilon = (field[cell] for field in values)
    frequency = epsilon / k
    speeds = [at_centre(mixing.velocity, cell, axis) for axis in AXES]
    shear = mixing.shear_production(cell)
    # Calm air has next to no dissipation, so under that limit alone a jet in it would stay laminar for an hour.
    at_equilibrium_stress = C_MU**0.5 * k * sqrt(shear / mixing.viscosity[cell])
    shear = minimum(shear, maximum(_MOST_PRODUCTION * epsilon, at_equilibrium_stress))
    if wall := mixing.wall:
        at_wall = wall.inverse_height[cell] > 0.0
        friction = C_MU**0.25 * sqrt(k)
        wall_dissipation = friction**3 * wall.inverse_height[cell] * (1 / KARMAN)
        stress_squared = wall.exchange[cell] ** 2 * (speeds[X] ** 2 + speeds[Y] ** 2)
        wall_shear = stress_squared * wall.inverse_height[cell] / (KARMAN * friction)
        shear = where(at_wall, minimum(wall_shear, _MOST_PRODUCTION * epsilon), shear)
    rising = (
        -mixing.buoyancy_over_prandtl
        * mixing.viscosity[cell]
        * vertical_gradient(mixing.grid, mixing.temperature, cell)
    )
    production = shear + maximum(rising, 0.0)
    leaves = mixing.leaf_drag[cell] if mixing.leaf_drag else 0.0
    # Each also gains its own old value at the turbulence's frequency, which steadies steps far longer than 1 / that.
    gains = [production + epsilon, frequency * (_C1 * production + epsilon) + _LEAF_FACTOR * leaves * epsilon]
    losses = [2.0 * frequency + maximum(-rising, 0.0) / k, (_C2 + 1.0) * frequency]
    if wall:
        firm = _HELD / duration
        gains[1] = where(at_wall, firm * wall_dissipation, gains[1])
        losses[1] = where(at_wall, firm, losses[1])
    for n, old in enumerate((k, epsilon)):
        hold = held[0][cell] * (_HELD / duration) if held else 0.0
        rates[n][cell] = losses[n] + hold
        rhs[n][cell] = old + duration * (gains[n] + (hold * held[1][n][cell] if held else 0.0))


@per_cell
def k_epsilon_viscosity(cell: Cell, values: Sequence[Field], longest: Scalar, least: Scalar, viscosity: Field) -> None:
    """ν = Cμ k² / ε, after holding k and ε above their floors, and the eddies under the longest length."""
    k = maximum(values[0][cell], LEAST_ENERGY)
    epsilon = maximum(maximum(values[1][cell], LEAST_DISSIPATION), C_MU**0.75 * k * sqrt(k) / longest)
    values[0][cell] = k
    values[1][cell] = epsilon
    viscosity[cell] = maximum(C_MU * k**2 / epsilon, least)
