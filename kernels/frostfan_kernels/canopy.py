"""The drag of leaves."""

from dataclasses import dataclass

from .grid import Vector, on_face, speed_at_centre
from .language import AXES, Cell, Field, Number, Value, per_cell, sqrt, total


@dataclass(frozen=True)
class CanopyDrag:
    """−Cd a |U| u, with `density` the product Cd a, in 1/m."""

    density: Field
    velocity: Vector
    last_rate: Field  # Cd a |U| at the guess of the step's end; it only steers the iteration

    def rate(self, point: Cell, component: int | None) -> Number:
        """Twice the mean of the two cells', as the drag goes with the square."""
        assert component is not None
        return self.last_rate[point] + self.last_rate[point.previous(component)]

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        assert component is not None
        speed = sqrt(total(on_face(self.velocity, point, component, axis) ** 2 for axis in AXES))
        return -0.5 * (self.density[point] + self.density[point.previous(component)]) * speed * value


@per_cell
def canopy_rates(cell: Cell, drag: CanopyDrag) -> None:
    drag.last_rate[cell] = drag.density[cell] * speed_at_centre(drag.velocity, cell)
