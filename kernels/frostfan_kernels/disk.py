"""The actuator disk: its smeared weights, the sums that normalise them, and its force."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Grid, Vector, at_centre
from .language import AXES, Cell, Line, Scalar, Value, clamp, exp, maximum, per_cell, sqrt, total


@dataclass(frozen=True)
class Disk:
    grid: Grid
    centres: Sequence[Line]  # measured from the hub
    faces: Sequence[Line]
    direction: Sequence[Scalar]  # the unit vector along which it blows
    radius: Scalar
    inverse_smearing: Scalar
    inverse_edge: Scalar

    def position(self, face: Cell, component: int) -> list[Value]:
        return [(self.faces if axis == component else self.centres)[axis][face] for axis in AXES]

    def weight(self, face: Cell, component: int) -> Value:
        """A Gaussian along the axis times a radial edge one cell soft."""
        position = self.position(face, component)
        along = total(n * x for n, x in zip(self.direction, position, strict=True))
        from_axis = sqrt(maximum(total(x**2 for x in position) - along**2, 0.0))
        edge = clamp(0.5 + (self.radius - from_axis) * self.inverse_edge, 0.0, 1.0)
        return exp(-0.5 * (along * self.inverse_smearing) ** 2) * edge * self.grid.open(face, component)

    def lever(self, face: Cell, component: int) -> Value:
        """That component of direction × position: the torque about the axis of a unit force."""
        position, a, b = self.position(face, component), (component + 1) % 3, (component + 2) % 3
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
        def on_face(axis: int) -> Value:
            if axis == component:
                return self.velocity[axis][face]
            return 0.5 * total(at_centre(self.velocity, cell, axis) for cell in (face, face.previous(component)))

        speed = total(disk.direction[axis] * on_face(axis) for axis in AXES)
        return disk.weight(face, component) * clamp(speed, self.slowest, self.fastest)


Loading = UniformLoading | LocalSpeedLoading


@per_cell
def disk_moments(face: Cell, disk: Disk, loading: Loading) -> None:
    for axis in AXES:
        volume, lever = disk.grid.face_volume(face, axis), disk.lever(face, axis)
        load = loading.at(disk, face, axis) * volume
        face.add_to(f"weight_{axis}", disk.weight(face, axis) * volume)
        face.add_to(f"load_{axis}", load)
        face.add_to(f"first_{axis}", load * lever)
        face.add_to(f"second_{axis}", load * lever**2)


@per_cell
def disk_force(
    face: Cell, disk: Disk, loading: Loading, push: Sequence[Scalar], twist: Scalar, tau: Scalar, known: Vector
) -> None:
    """Add the acceleration load · (push + twist · lever), and sum what the cells received."""
    accelerations = [loading.at(disk, face, axis) * (push[axis] + twist * disk.lever(face, axis)) for axis in AXES]
    forces = [accelerations[axis] * disk.grid.face_volume(face, axis) for axis in AXES]
    face.add_to("thrust", total(forces[axis] * disk.direction[axis] for axis in AXES))
    face.add_to("torque", total(forces[axis] * disk.lever(face, axis) for axis in AXES))
    for axis in AXES:
        known[axis][face] = known[axis][face] + tau * accelerations[axis]


@per_cell
def disk_flow(face: Cell, disk: Disk, velocity: Vector) -> None:
    for axis in AXES:
        weight = disk.weight(face, axis) * disk.grid.face_volume(face, axis)
        face.add_to(f"weight_{axis}", weight)
        face.add_to(f"speed_{axis}", weight * velocity[axis][face])
