"""The momentum equation's residual: convection and the full viscous stress."""

from collections.abc import Sequence
from dataclasses import dataclass

from .activity import Marks
from .convection import Interpolation
from .grid import Diffusivity, Grid, Vector
from .language import AXES, Cell, Field, Scalar, Value, per_cell, total
from .relaxation import own_weight
from .terms import Force, Sink, total_gain


@dataclass(frozen=True)
class Momentum:
    grid: Grid
    convection: Interpolation
    carrier: Vector  # the flow through the faces
    velocity: Vector  # the same, but for its upward part over terrain
    pressure: Field  # kinematic, m²/s²
    viscosity: Diffusivity
    forces: Sequence[Force]
    sinks: Sequence[Sink]

    def flux(self, face: Cell, component: int, axis: int) -> Value:
        """Through the low side, across `axis`, of the component's control volume."""
        grid = self.grid
        velocity = self.velocity
        speed = grid.carrying_speed(self.carrier, face, axis, component)
        if axis == component:
            strain = 2.0 * grid.stretching(velocity, face.previous(axis), axis)
        else:
            strain = grid.shearing(velocity, face, axis, component)
        stress = self.viscosity.on_side(face, axis, component) * strain
        return speed * self.convection(velocity[component], face, axis, speed) - stress

    def acceleration(self, face: Cell, component: int) -> Value:
        grid = self.grid
        value = self.velocity[component][face]
        inflow = total(
            (self.flux(face, component, axis) - self.flux(face.next(axis), component, axis))
            * grid.inverse_length(face, axis, component)
            for axis in AXES
        )
        sources = [force.acceleration(face, component) for force in self.forces]
        sources.append(total_gain(self.sinks, face, value, component))
        return total([inflow, *sources]) - grid.gradient(self.pressure, face, component)


@per_cell
def momentum_residual(
    face: Cell, momentum: Momentum, rhs: Vector, tau: Scalar, only: Marks | None, change: Vector
) -> None:
    """rhs + τ · acceleration − velocity, as an explicit change in m/s. Faces that are not marked keep theirs."""
    values = []
    for axis in AXES:
        residual = rhs[axis][face] - momentum.velocity[axis][face] + tau * momentum.acceleration(face, axis)
        value = residual * (momentum.grid.open(face, axis) / own_weight(momentum.sinks, tau, face, axis))
        values.append(only.choose(face, axis, value, change[axis][face]) if only else value)
    for axis in AXES:
        change[axis][face] = values[axis]
