"""The two halves of the pressure correction: find the divergence, and take it out."""

from collections.abc import Sequence

from .activity import Marks
from .grid import Grid, Readable, Vector
from .language import AXES, Cell, Field, Scalar, Value, clamp, per_cell, total
from .relaxation import UpwindMatrix

# Air may keep more divergence in proportion to its speed, as it is then as small a share of its own strain.
_SLOW_COURANT = 0.03
_MOST_LEEWAY = 15.0


def judge_divergence(cell: Cell, value: Value, courant: Readable) -> None:
    """Keep the largest, as it would be in slow air."""
    cell.keep_max("divergence", abs(value) / clamp(courant[cell] * (1 / _SLOW_COURANT), 1.0, _MOST_LEEWAY))


@per_cell
def divergence(
    cell: Cell, grid: Grid, velocity: Vector, pending: Vector | None, result: Field, courant: Readable | None = None
) -> None:
    """Of the velocity plus a change that has yet to be added to it, in 1/s."""
    value = grid.divergence(velocity, cell)
    if pending:
        value += grid.divergence(pending, cell)
    if courant:
        judge_divergence(cell, value, courant)
    result[cell] = value


@per_cell
def correct_flow(
    face: Cell,
    grid: Grid,
    potential: Readable,
    mobility: Vector | None,
    pending: Sequence[Readable] | None,
    active: Marks | None,
    pressure_share: Scalar,
    velocity: Vector,
    pressure: Field,
) -> None:
    """velocity += pending − mobility · grad(potential); pressure += share · potential.

    Given the `active` columns, it sums the change of the others apart.
    """
    changes = [
        (pending[axis][face] if pending else 0.0)
        - grid.gradient(potential, face, axis) * (mobility[axis][face] if mobility else 1.0)
        for axis in AXES
    ]
    if pending:
        squares = [change**2 for change in changes]
        if active:
            quiet = total(active.choose(face, axis, 0.0, squares[axis]) for axis in AXES)
            face.add_to("quiet_change", quiet * grid.volume(face))
            squares = [active.choose(face, axis, squares[axis], 0.0) for axis in AXES]
        face.add_to("change", total(squares) * grid.volume(face))
    values = [velocity[axis][face] + changes[axis] for axis in AXES]
    pressure[face] = pressure[face] + pressure_share * potential[face]
    for axis in AXES:
        velocity[axis][face] = values[axis]


@per_cell
def open_faces(face: Cell, grid: Grid, result: Vector) -> None:
    for axis in AXES:
        result[axis][face] = grid.unblocked(face, axis)


@per_cell
def inverse_diagonals(face: Cell, matrices: Sequence[UpwindMatrix], result: Vector) -> None:
    for matrix, field in zip(matrices, result, strict=True):
        field[face] = matrix.inverse_pivot(face)
