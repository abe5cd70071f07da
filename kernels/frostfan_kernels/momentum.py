"""The momentum equation's residual: third-order upwind convection and the full viscous stress."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Grid, Vector
from .language import AXES, Cell, Field, Scalar, Value, per_cell, total, where
from .terms import Force, Sink


@dataclass(frozen=True)
class Momentum:
    grid: Grid
    velocity: Vector
    pressure: Field  # kinematic, m²/s²
    viscosity: Field
    forces: Sequence[Force]
    sinks: Sequence[Sink]

    def flux(self, face: Cell, component: int, axis: int) -> Value:
        """Through the low side, across `axis`, of the component's control volume."""
        grid, velocity, viscosity = self.grid, self.velocity, self.viscosity
        behind = face.previous(axis)
        if axis == component:
            speed = 0.5 * (velocity[axis][face] + velocity[axis][behind])
            stress = 2.0 * viscosity[behind] * grid.stretching(velocity, behind, axis)
        else:
            speed = grid.mean_over_face_volume(velocity[axis], face, component)
            a, b = sorted((axis, component))  # one order, so that both components share the stress
            pairs = (viscosity[cell] + viscosity[cell.previous(a)] for cell in (face, face.previous(b)))
            stress = 0.25 * total(pairs) * grid.shearing(velocity, face, a, b)
        return speed * third_order_upwind(velocity[component], face, axis, speed) - stress

    def acceleration(self, face: Cell, component: int) -> Value:
        grid, value = self.grid, self.velocity[component][face]
        inflow = total(
            (self.flux(face, component, axis) - self.flux(face.next(axis), component, axis))
            * (grid.inverse_gap(face, axis) if axis == component else grid.inverse_width(face, axis))
            for axis in AXES
        )
        sources = [force.acceleration(face, component) for force in self.forces]
        sources += [sink.gain(face, value, component) for sink in self.sinks]
        return total([inflow, *sources]) - grid.gradient(self.pressure, face, component)


def third_order_upwind(field: Field, face: Cell, axis: int, speed: Value) -> Value:
    """The κ = 1/3 scheme (van Leer 1985), between the points `face` − 1 and `face`."""
    far_low, low, high, far_high = (field[face.shift(axis, n)] for n in (-2, -1, 0, 1))
    forward = speed > 0.0
    upwind, downwind = where(forward, low, high), where(forward, high, low)
    return (5 / 6) * upwind + (1 / 3) * downwind - (1 / 6) * where(forward, far_low, far_high)


@per_cell
def momentum_residual(face: Cell, momentum: Momentum, known: Vector, tau: Scalar, residual: Vector) -> None:
    """known + τ · acceleration − velocity, in m/s."""
    values = [
        momentum.grid.open(face, axis)
        * (known[axis][face] - momentum.velocity[axis][face] + tau * momentum.acceleration(face, axis))
        for axis in AXES
    ]
    for axis in AXES:
        residual[axis][face] = values[axis]
