"""The staggered grid as kernels see it: metrics and the operators built on them.

Scalars lie at cell centres. Component `axis` of a vector lies on the cell's low face across that
axis. Kernels reach geometry through these operators only.
"""

from dataclasses import dataclass
from typing import Protocol, TypeAlias

from .language import AXES, Cell, Field, Line, Number, Value, sqrt, total

Vector: TypeAlias = tuple[Field, ...]


class Readable(Protocol):
    """A field, or what is computed from fields as it is read."""

    def __getitem__(self, cell: Cell) -> Value: ...


@dataclass(frozen=True)
class AxisMetrics:
    width: Line
    inverse_width: Line
    gap: Line  # between the centres on either side of the low face
    inverse_gap: Line
    share_below: Line  # of that gap, the part in the cell below the face
    open: Line  # 0 where the low face is a wall, else 1
    link: Line  # open / gap


@dataclass(frozen=True)
class Grid:
    """Over terrain, z is the height above the ground, which changes no cell's volume."""

    axes: tuple[AxisMetrics, ...]
    fluid: Field | None = None  # 0 in solid cells, else 1
    slopes: Vector | None = None  # planes: the ground's rise along x on the x faces, and along y on the y faces

    def is_fluid(self, cell: Cell) -> Number:
        return self.fluid[cell] if self.fluid else 1.0

    def unblocked(self, face: Cell, axis: int) -> Number:
        return self.is_fluid(face) * self.is_fluid(face.previous(axis))

    def width(self, cell: Cell, axis: int) -> Value:
        return self.axes[axis].width[cell]

    def inverse_width(self, cell: Cell, axis: int) -> Value:
        return self.axes[axis].inverse_width[cell]

    def inverse_gap(self, face: Cell, axis: int) -> Value:
        return self.axes[axis].inverse_gap[face]

    def open(self, face: Cell, axis: int) -> Value:
        return self.axes[axis].open[face] * self.unblocked(face, axis)

    def link(self, face: Cell, axis: int) -> Value:
        """1 / distance between the centres on either side, or 0 at a wall."""
        return self.axes[axis].link[face] * self.unblocked(face, axis)

    def face_area(self, face: Cell, axis: int) -> Value:
        first, second = (other for other in AXES if other != axis)
        return self.width(face, first) * self.width(face, second)

    def volume(self, cell: Cell) -> Value:
        return self.face_area(cell, 0) * self.width(cell, 0)

    def face_volume(self, face: Cell, axis: int) -> Value:
        """The control volume of a velocity component."""
        return self.face_area(face, axis) * self.axes[axis].gap[face]

    def inverse_length(self, point: Cell, axis: int, component: int | None) -> Value:
        """Of the control volume of a velocity component, or with none, of the cell."""
        return self.inverse_gap(point, axis) if axis == component else self.inverse_width(point, axis)

    def carrying_speed(self, velocity: Vector, point: Cell, axis: int, component: int | None) -> Value:
        """The flow per unit area through the low side, across `axis`, of that control volume."""
        here = velocity[axis][point]
        if component is None:
            return here
        before = velocity[axis][point.previous(component)]
        if axis == component:
            return 0.5 * (here + before)
        return here + self.axes[component].share_below[point] * (before - here)

    def gradient(self, field: Readable, face: Cell, axis: int) -> Value:
        """On a face; 0 at a wall."""
        return difference(field, face, axis) * self.link(face, axis)

    def net_outflow(self, cell: Cell, axis: int, low: Value, high: Value) -> Value:
        """Per unit volume, from the fluxes through the two faces across an axis."""
        return (high - low) * self.inverse_width(cell, axis)

    def divergence(self, vector: Vector, cell: Cell) -> Value:
        return total(self.net_outflow(cell, a, vector[a][cell], vector[a][cell.next(a)]) for a in AXES)

    def stretching(self, velocity: Vector, cell: Cell, axis: int) -> Value:
        """∂u/∂x at the cell's centre."""
        return difference(velocity[axis], cell.next(axis), axis) * self.inverse_width(cell, axis)

    def shearing(self, velocity: Vector, edge: Cell, a: int, b: int) -> Value:
        """∂u/∂y + ∂v/∂x on the cell's edge that is low along both axes."""
        a, b = sorted((a, b))
        along_b = difference(velocity[a], edge, b) * self.inverse_gap(edge, b)
        return along_b + difference(velocity[b], edge, a) * self.inverse_gap(edge, a)


@dataclass(frozen=True)
class Diffusivity:
    """The viscosity field times a factor: 1 for momentum, 1 / Prandtl for a scalar."""

    viscosity: Field
    factor: Number = 1.0

    def on_side(self, point: Cell, axis: int, component: int | None = None) -> Value:
        """On the low side, across `axis`, of a velocity component's control volume or of the cell."""
        viscosity = self.viscosity
        if component is None:
            return (0.5 * self.factor) * (viscosity[point] + viscosity[point.previous(axis)])
        if component == axis:
            return self.factor * viscosity[point.previous(axis)]
        a, b = sorted((axis, component))  # one order, so that both components share the edge's value
        pairs = (viscosity[cell] + viscosity[cell.previous(a)] for cell in (point, point.previous(b)))
        return (0.25 * self.factor) * total(pairs)


def difference(field: Readable, face: Cell, axis: int) -> Value:
    return field[face] - field[face.previous(axis)]


def at_centre(vector: Vector, cell: Cell, axis: int) -> Value:
    return 0.5 * (vector[axis][cell] + vector[axis][cell.next(axis)])


def on_face(vector: Vector, face: Cell, component: int, axis: int) -> Value:
    """Part `axis` of the vector, where part `component` lies."""
    if axis == component:
        return vector[axis][face]
    return 0.5 * total(at_centre(vector, cell, axis) for cell in (face, face.previous(component)))


def speed_at_centre(vector: Vector, cell: Cell) -> Value:
    return sqrt(total(at_centre(vector, cell, axis) ** 2 for axis in AXES))
