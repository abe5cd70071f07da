"""The actuator disk: its smeared weights, the sums that normalise them, and its force."""

from collections.abc import Sequence
from dataclasses import dataclass

from .eddies import Gains
from .grid import Grid, Vector, on_face
from .language import (
    AXES,
    Cell,
    Field,
    Line,
    Number,
    Scalar,
    Value,
    Z,
    clamp,
    exp,
    maximum,
    minimum,
    per_cell,
    sqrt,
    total,
)

GUST_SHAPES = 7


@dataclass(frozen=True)
class Gusts:
    """Unevenness of the load over the disk, as amplitudes of Zernike's polynomials with up to three lobes."""

    in_plane: Sequence[Sequence[Scalar]]  # two unit vectors
    amplitudes: Sequence[Scalar]

    def factor(self, p: Value, q: Value) -> Value:
        """At this place in the plane, in radii. Each shape has a mean square of 1."""
        shapes = [
            *(2.0 * each for each in (p, q)),
            3**0.5 * (2.0 * (p**2 + q**2) - 1.0),
            *(6**0.5 * each for each in (p**2 - q**2, 2.0 * p * q)),
            *(8**0.5 * each for each in (p * (p**2 - 3.0 * q**2), q * (3.0 * p**2 - q**2))),
        ]
        return 1.0 + clamp(total(a * shape for a, shape in zip(self.amplitudes, shapes, strict=True)), -1.0, 1.0)


@dataclass(frozen=True)
class Disk:
    grid: Grid
    centres: Sequence[Line]  # measured from the hub
    faces: Sequence[Line]
    direction: Sequence[Scalar]  # the unit vector along which it blows
    normal: Sequence[Scalar]  # of its plane: the same, unless the disk stays upright
    radius: Scalar
    inverse_smearing: Scalar
    inverse_edge: Scalar
    elevation: Field | None = None
    gusts: Gusts | None = None

    def position(self, face: Cell, component: int | None) -> list[Value]:
        """Of a velocity component, or with none, of the cell's centre."""
        position = [(self.faces if axis == component else self.centres)[axis][face] for axis in AXES]
        if self.elevation:
            other = face if component is None else face.previous(component)
            position[Z] += 0.5 * (self.elevation[face] + self.elevation[other])
        return position

    def along(self, unit: Sequence[Scalar], face: Cell, component: int | None) -> Value:
        return total(n * x for n, x in zip(unit, self.position(face, component), strict=True))

    def from_axis(self, face: Cell, component: int | None) -> Value:
        squared = total(x**2 for x in self.position(face, component))
        return sqrt(maximum(squared - self.along(self.normal, face, component) ** 2, 0.0))

    def weight(self, face: Cell, component: int | None) -> Value:
        """A Gaussian along the axis times a soft radial edge."""
        along = self.along(self.normal, face, component)
        edge = clamp(0.5 + (self.radius - self.from_axis(face, component)) * self.inverse_edge, 0.0, 1.0)
        is_open = self.grid.is_fluid(face) if component is None else self.grid.open(face, component)
        even = exp(-0.5 * (along * self.inverse_smearing) ** 2) * edge * is_open
        if not self.gusts:
            return even
        across, up = (self.along(unit, face, component) / self.radius for unit in self.gusts.in_plane)
        return even * self.gusts.factor(across, up)

    def lever(self, face: Cell, component: int) -> Value:
        """That component of direction × position: the torque about the axis of a unit force."""
        position = self.position(face, component)
        a = (component + 1) % 3
        b = (component + 2) % 3
        return self.direction[a] * position[b] - self.direction[b] * position[a]


@dataclass(frozen=True)
class UniformLoading:
    def at(self, disk: Disk, face: Cell, component: int) -> Value:
        return disk.weight(face, component)


@dataclass(frozen=True)
class LocalSpeedLoading:
    """Each point is loaded in proportion to its own axial speed, within limits."""

    velocity: Vector
    slowest: Scalar
    fastest: Scalar

    def at(self, disk: Disk, face: Cell, component: int) -> Value:
        speed = total(disk.direction[axis] * on_face(self.velocity, face, component, axis) for axis in AXES)
        return disk.weight(face, component) * clamp(speed, self.slowest, self.fastest)


Loading = UniformLoading | LocalSpeedLoading


@dataclass(frozen=True)
class Pattern:
    """An acceleration that varies over the disk. Each part is linear between values on evenly spaced rings."""

    inverse_ring_spacing: Scalar
    push: Sequence[Scalar]
    twist: Sequence[Scalar]  # per metre of lever
    in_plane: Sequence[Sequence[Scalar]]  # two unit vectors
    lopsided: Sequence[Sequence[Scalar]]  # more push per metre along each of those

    def acceleration(self, disk: Disk, face: Cell, component: int) -> Value:
        ring = minimum(disk.from_axis(face, component) * self.inverse_ring_spacing, len(self.push) - 1.0)

        def here(values: Sequence[Scalar]) -> Value:
            return total(value * maximum(1.0 - abs(ring - float(n)), 0.0) for n, value in enumerate(values))

        sides = zip(self.in_plane, self.lopsided, strict=True)
        push = here(self.push) + total(here(values) * disk.along(unit, face, component) for unit, values in sides)
        swirl = here(self.twist) * disk.lever(face, component)
        return disk.weight(face, component) * (push * disk.direction[component] + swirl)


@per_cell
def disk_pattern(face: Cell, disk: Disk, pattern: Pattern, tau: Scalar, rhs: Vector) -> None:
    """Add the pattern's acceleration, and sum the force and the torque that the cells received."""
    torque: Number = 0.0
    for axis in AXES:
        acceleration = pattern.acceleration(disk, face, axis)
        force = acceleration * disk.grid.face_volume(face, axis)
        face.add_to(f"force_{axis}", force)
        torque += force * disk.lever(face, axis)
        rhs[axis][face] = rhs[axis][face] + tau * acceleration
    face.add_to("torque", torque)


@per_cell
def disk_moments(face: Cell, disk: Disk, loading: Loading) -> None:
    for axis in AXES:
        volume = disk.grid.face_volume(face, axis)
        lever = disk.lever(face, axis)
        load = loading.at(disk, face, axis) * volume
        face.add_to(f"weight_{axis}", disk.weight(face, axis) * volume)
        face.add_to(f"load_{axis}", load)
        face.add_to(f"first_{axis}", load * lever)
        face.add_to(f"second_{axis}", load * lever**2)


@per_cell
def disk_force(
    face: Cell, disk: Disk, loading: Loading, push: Sequence[Scalar], twist: Scalar, tau: Scalar, rhs: Vector
) -> None:
    """Add the acceleration load · (push + twist · lever), and sum what the cells received."""
    accelerations = [loading.at(disk, face, axis) * (push[axis] + twist * disk.lever(face, axis)) for axis in AXES]
    forces = [accelerations[axis] * disk.grid.face_volume(face, axis) for axis in AXES]
    face.add_to("thrust", total(forces[axis] * disk.direction[axis] for axis in AXES))
    face.add_to("torque", total(forces[axis] * disk.lever(face, axis) for axis in AXES))
    for axis in AXES:
        rhs[axis][face] = rhs[axis][face] + tau * accelerations[axis]


@per_cell
def disk_flow(face: Cell, disk: Disk, velocity: Vector) -> None:
    for axis in AXES:
        weight = disk.weight(face, axis) * disk.grid.face_volume(face, axis)
        face.add_to(f"weight_{axis}", weight)
        face.add_to(f"speed_{axis}", weight * velocity[axis][face])


@per_cell
def disk_stirring(cell: Cell, disk: Disk, shed: Sequence[Scalar], gains: Gains) -> None:
    gains.add(cell, [each * disk.weight(cell, None) for each in shed])
