"""Transport of heat and tracers: a bounded residual, a conservative update, and overshoot repair."""

from dataclasses import dataclass

from .activity import Marks, Within
from .convection import Interpolation, about_a_background
from .grid import Grid, Readable
from .language import AXES, Cell, Field, Number, Scalar, Value, X, Y, clamp, maximum, per_cell, total, where
from .relaxation import UpwindMatrix
from .terms import total_gain
from .terrain import skew_gradient


@dataclass(frozen=True)
class Bounds:
    low: Scalar
    high: Scalar

    @property
    def middle(self) -> Value:
        return 0.5 * (self.low + self.high)

    def excess(self, value: Value) -> Value:
        return value - clamp(value, self.low, self.high)

    def room(self, value: Value) -> Value:
        """0 at and beyond either bound."""
        return maximum((value - self.low) * (self.high - value), 0.0)


@dataclass(frozen=True)
class Fluxes:
    """Of a scalar, through the low face across an axis, for each m²."""

    matrix: UpwindMatrix
    convection: Interpolation
    value: Field
    background: Field | None = None  # over terrain, the level air that it starts as

    def speed(self, face: Cell, axis: int) -> Value:
        return self.matrix.velocity[axis][face]

    def face_value(self, face: Cell, axis: int) -> Value:
        if self.background:
            return about_a_background(self.convection, self.background, self.value, face, axis, self.speed(face, axis))
        return self.convection(self.value, face, axis, self.speed(face, axis))

    def carried(self, face: Cell, axis: int, bounds: Bounds) -> Value:
        """Measured from mid-range, so that leftover divergence does not act on the scale's zero."""
        return self.speed(face, axis) * (self.face_value(face, axis) - bounds.middle)

    def with_diffusion(self, face: Cell, axis: int, carried: Number = 0.0) -> Value:
        matrix = self.matrix
        flat = carried + _diffusion(matrix, self.value, face, axis)
        if matrix.grid.slopes:
            return flat - matrix.diffusivity.on_side(face, axis) * skew_gradient(matrix.grid, self.value, face, axis)
        return flat

    def outflow(self, cell: Cell, own: Value) -> Value:
        """Per unit volume. Leftover divergence takes none of the cell's own value."""
        grid = self.matrix.grid

        def flux(face: Cell, axis: int) -> Value:
            carried = self.speed(face, axis) * self.face_value(face, axis)
            return carried + _diffusion(self.matrix, self.value, face, axis)

        net = total(grid.net_outflow(cell, a, flux(cell, a), flux(cell.next(a), a)) for a in AXES)
        return net - own * grid.divergence(self.matrix.velocity, cell)


def _diffusion(matrix: UpwindMatrix, field: Readable, face: Cell, axis: int) -> Value:
    return matrix.conductance(face, axis) * (field[face.previous(axis)] - field[face])


def _change_carried(matrix: UpwindMatrix, change: Readable, face: Cell, axis: int) -> Value:
    speed = matrix.velocity[axis][face]
    return speed * where(speed > 0.0, change[face.previous(axis)], change[face])


def _gain(matrix: UpwindMatrix, cell: Cell, value: Value) -> Value:
    return total_gain(matrix.sinks, cell, value) * matrix.grid.is_fluid(cell)


@per_cell
def scalar_residual(cell: Cell, fluxes: Fluxes, rhs: Field, bounds: Bounds, change: Field) -> None:
    """rhs + τ · (sources − div flux) − value, as an explicit change."""
    matrix = fluxes.matrix
    value = fluxes.value

    def flux(face: Cell, axis: int) -> Value:
        return fluxes.with_diffusion(face, axis, fluxes.carried(face, axis, bounds))

    outflow = total(matrix.grid.net_outflow(cell, a, flux(cell, a), flux(cell.next(a), a)) for a in AXES)
    residual = rhs[cell] - value[cell] + matrix.tau * (_gain(matrix, cell, value[cell]) - outflow)
    change[cell] = residual / matrix.own_weight(cell)


def _inflow_of_change(cell: Cell, matrix: UpwindMatrix, change: Readable) -> Value:
    """What the fluxes of the swept columns' change give the cell in the step."""

    def flux(face: Cell, axis: int) -> Value:
        return _change_carried(matrix, change, face, axis) + _diffusion(matrix, change, face, axis)

    return -matrix.tau * total(matrix.grid.net_outflow(cell, a, flux(cell, a), flux(cell.next(a), a)) for a in AXES)


@per_cell
def side_inflow(cell: Cell, fluxes: Fluxes, change: Readable, bounds: Bounds) -> None:
    """What comes in through the domain's sides."""
    matrix = fluxes.matrix

    def flux(face: Cell, axis: int) -> Value:
        carried = fluxes.carried(face, axis, bounds) + _change_carried(matrix, change, face, axis)
        return (1.0 - matrix.grid.open(face, axis)) * carried

    cell.add_to(
        "inflow", total((flux(cell, a) - flux(cell.next(a), a)) * matrix.grid.face_area(cell, a) for a in (X, Y))
    )


@dataclass(frozen=True)
class Swept:
    """The columns whose change is implicit, and so has fluxes of its own."""

    marks: Marks
    residual: Field
    before: Field
    """Where the value is kept, should the sweeps have to go on."""


@per_cell
def conserve_scalar(
    cell: Cell, matrix: UpwindMatrix, change: Field, swept: Swept | None, bounds: Bounds, value: Field
) -> None:
    """End the step in flux form, which conserves the scalar however far the iteration got. `imbalance` says how far."""
    old = value[cell]
    own = conservative = change[cell]
    if swept:
        weight = matrix.own_weight(cell)
        inflow = _inflow_of_change(cell, matrix, Within(swept.marks, change))
        own = swept.marks.choose(cell, None, own, own + inflow / weight)
        conservative = swept.marks.choose(cell, None, swept.residual[cell] + inflow - (weight - 1.0) * own, own)
        cell.keep_max("imbalance", abs(conservative - own))
    gain = _gain(matrix, cell, old + own)
    new = old + conservative
    cell.add_to("content", new)  # shows a NaN, which a maximum may drop
    cell.add_to("gain", gain * matrix.grid.volume(cell))
    if matrix.sinks:  # what a source drives beyond the bounds is no overshoot
        cell.keep_max("warmed_to", where(gain > 0.0, new, bounds.high))
        cell.keep_max("negative_cooled_to", -where(gain < 0.0, new, bounds.low))
    cell.keep_max("overshoot", abs(bounds.excess(new)))
    value[cell] = new
    if swept:
        swept.before[cell] = old


def _outlet(matrix: UpwindMatrix, cell: Cell, axis: int, side: int) -> Value:
    """How freely the cell passes its excess to one neighbour, in m³/s; a little even in still air."""
    face = cell.next(axis) if side > 0 else cell
    speed = maximum(side * matrix.velocity[axis][face], 0.0) + matrix.conductance(face, axis) + 1e-6
    return speed * (matrix.grid.face_area(face, axis) * matrix.grid.open(face, axis))


_SIDES = [(axis, side) for axis in AXES for side in (-1, 1)]


@per_cell
def share_overshoot(cell: Cell, matrix: UpwindMatrix, value: Field, bounds: Bounds, share: Field) -> None:
    outlets = total(_outlet(matrix, cell, axis, side) for axis, side in _SIDES)
    share[cell] = bounds.excess(value[cell]) * matrix.grid.volume(cell) / maximum(outlets, 1e-30)


@per_cell
def pass_overshoot(cell: Cell, matrix: UpwindMatrix, share: Field, bounds: Bounds, value: Field) -> None:
    """Move what lies beyond the bounds through the faces, as a first-order flux would carry it.

    Backward differences overshoot just behind a fast front, so the room for it lies downstream.
    """
    inflow = total(
        _outlet(matrix, cell.shift(axis, side), axis, -side) * share[cell.shift(axis, side)]
        - _outlet(matrix, cell, axis, side) * share[cell]
        for axis, side in _SIDES
    )
    new = value[cell] + inflow / matrix.grid.volume(cell)
    cell.keep_max("overshoot", abs(bounds.excess(new)))
    value[cell] = new


@per_cell
def weigh_overshoot(cell: Cell, grid: Grid, value: Field, bounds: Bounds) -> None:
    cell.add_to("excess", bounds.excess(value[cell]) * grid.volume(cell))
    cell.add_to("room", bounds.room(value[cell]) * grid.volume(cell))


@per_cell
def spread_overshoot(cell: Cell, bounds: Bounds, excess_per_room: Scalar, value: Field) -> None:
    """Clip, and give what was clipped to every cell in proportion to its room."""
    value[cell] = clamp(value[cell], bounds.low, bounds.high) + excess_per_room * bounds.room(value[cell])
