"""Figures of the flow, for step control and for output."""

from collections.abc import Sequence

from .activity import crossing_rate
from .grid import Grid, Readable, Vector, at_centre
from .history import Stepped
from .language import AXES, Cell, Field, per_cell, total, where
from .pressure import judge_divergence


@per_cell
def step_measures(
    cell: Cell,
    grid: Grid,
    velocity: Sequence[Stepped],
    viscosity: Field,
    temperature: Field,
    active: Field,
    courant: Readable,
) -> None:
    """The fastest rates in the flow, its size, and its change in the step."""
    values = tuple(component.value for component in velocity)
    cell.keep_max("crossing_rate", crossing_rate(grid, values, viscosity, cell))
    judge_divergence(cell, grid.divergence(values, cell), courant)
    cell.add_to("active_cells", where(active[cell] > 0.0, 1.0, 0.0))
    cell.keep_max("temperature_gradient", total(abs(grid.gradient(temperature, cell, axis)) for axis in AXES))
    cell.add_to("change", total((u.value[cell] - u.old[cell]) ** 2 for u in velocity) * grid.volume(cell))
    cell.add_to("size", total(value[cell] ** 2 for value in values) * grid.volume(cell))


@per_cell
def flow_figures(cell: Cell, grid: Grid, carrier: Vector, velocity: Vector) -> None:
    cell.add_to("energy", 0.5 * total(velocity[a][cell] ** 2 * grid.face_volume(cell, a) for a in AXES))
    cell.keep_max("speed_squared", total(at_centre(velocity, cell, axis) ** 2 for axis in AXES))
    cell.keep_max("divergence", abs(grid.divergence(carrier, cell)))


@per_cell
def scalar_figures(cell: Cell, grid: Grid, value: Field) -> None:
    cell.add_to("content", value[cell] * grid.volume(cell))
    cell.keep_max("highest", value[cell])
    cell.keep_max("negative_lowest", -value[cell])
