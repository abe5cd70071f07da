"""The leaves' own temperature, from their long-wave exchange with the sky, the ground and each other."""

from dataclasses import dataclass

from .grid import Vector, speed_at_centre
from .ground import emitted
from .language import Cell, Column, Field, Line, Scalar, Value, exp, maximum, per_cell, per_column, where
from .moisture import GRAM, Dew, DrySurface
from .plants import EMISSIVITY, LEAF_CAPACITY, leaf_conductance
from .sources import Shifted

EXTINCTION = 0.8
"""Of diffuse radiation, for each unit of leaf area index."""
NOT_YET = 1000.0
"""The temperature of leaves that have no past."""
_CALMEST = 0.1  # m/s; free convection keeps up about this much round a leaf


@dataclass(frozen=True)
class Leaves:
    area: Field  # of one face, in m²/m³
    depth: Line  # of each layer
    size: Scalar
    temperature: Field
    dew: Dew | None

    def faces(self, cell: Cell) -> Value:
        """The area of both, over that of the ground."""
        return 2.0 * self.area[cell] * self.depth[cell]

    def absorbed(self, cell: Cell) -> Value:
        """The share of what enters the layer, from above or from below."""
        return EMISSIVITY * (1.0 - exp((-0.5 * EXTINCTION) * self.faces(cell)))

    def passed_on(self, cell: Cell, entering: Value) -> Value:
        return entering + self.absorbed(cell) * (emitted(self.temperature[cell])[0] - entering)


@dataclass(frozen=True)
class Around:
    air: Field
    velocity: Vector
    air_capacity: Scalar
    sky: Scalar
    ground: Shifted | None  # else as warm as the lowest air
    is_lowest: Line


@per_column
def balance_leaves(
    column: Column, leaves: Leaves, around: Around, duration: Scalar, new: Field, heating: Field, on_the_ground: Field
) -> None:
    """One linearised backward Euler step, in two streams. `heating` is the air's, in K/s."""
    from_above = column.scratch()
    stream = column.carry()
    for cell in column.downward():
        entering = around.sky + stream.last
        leaving = leaves.passed_on(cell, entering)
        from_above[cell] = entering
        on_the_ground[cell] = leaving
        stream.keep(leaving - around.sky)
    for cell in column.upward():
        air = around.air[cell]
        ground = emitted(around.ground[cell] if around.ground else air)[0]
        from_below = where(around.is_lowest[cell] > 0.0, ground, stream.last)
        stream.keep(leaves.passed_on(cell, from_below))
        own = leaves.temperature[cell]
        radiation, rise = emitted(own)
        view = leaves.absorbed(cell) / maximum(leaves.faces(cell), 1e-4)
        convection = leaf_conductance(speed_at_centre(around.velocity, cell) + _CALMEST, leaves.size)
        gain = view * (from_above[cell] + from_below - 2.0 * radiation) + convection * (air - own)
        loss = LEAF_CAPACITY / duration + 2.0 * view * rise + convection
        after = own + gain / loss
        if dew := leaves.dew:
            surface = DrySurface(own, gain, loss, convection / around.air_capacity)
            after, deposit, _ = surface.wetted(dew.vapour[cell], dew.water[cell], duration)
            dew.deposit[cell] = (2 / GRAM) * leaves.area[cell] * deposit
        new[cell] = after
        heating[cell] = 2.0 * leaves.area[cell] * convection * (after - air) / around.air_capacity


@per_cell
def gather_dew(cell: Cell, area: Field, dew: Dew, duration: Scalar) -> None:
    gained = (GRAM / 2) * duration * dew.deposit[cell] / maximum(area[cell], 1e-20)
    dew.water[cell] = maximum(dew.water[cell] + gained, 0.0)


@per_cell
def start_leaves(cell: Cell, air: Field, temperature: Field) -> None:
    temperature[cell] = where(temperature[cell] > NOT_YET / 2, air[cell], temperature[cell])
