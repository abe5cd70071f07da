"""Grid lines. Arrays named `padded_*` include the ghost cells at both ends."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array
from frostfan_kernels.language import PADDING


@dataclass(frozen=True, eq=False)
class Axis:
    faces: Array
    periodic: bool = False

    def __len__(self) -> int:
        return len(self.faces) - 1

    @property
    def length(self) -> float:
        return float(self.faces[-1] - self.faces[0])

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.faces)

    @cached_property
    def centres(self) -> Array:
        return np.asarray(self.faces[:-1] + self.widths / 2)

    def wrapped(self, positions: ArrayLike) -> Array:
        """Between periodic ends, the same places within the axis."""
        positions = np.asarray(positions, float)
        if not self.periodic:
            return positions
        return np.asarray(positions - self.length * np.floor((positions - self.faces[0]) / self.length))

    def offsets(self, positions: ArrayLike, origin: float) -> Array:
        """From the origin, or between periodic ends from its nearest copy."""
        offsets = np.asarray(positions, float) - origin
        return np.asarray(offsets - self.length * np.round(offsets / self.length)) if self.periodic else offsets

    def cell_at(self, positions: ArrayLike) -> Array:
        return self.bracket(self.wrapped(positions), on_faces=True)[0]

    def padded(self, values: ArrayLike) -> Array:
        return np.asarray(values)[self._padded_cells]

    @cached_property
    def _padded_cells(self) -> Array:
        cells = np.arange(len(self))
        return np.pad(cells, PADDING, "wrap") if self.periodic else np.pad(cells, PADDING, "symmetric")

    @cached_property
    def padded_widths(self) -> Array:
        return self.padded(self.widths)

    @cached_property
    def padded_faces(self) -> Array:
        """The low face of each cell."""
        widths = self.padded_widths
        return np.asarray(self.faces[0] + np.cumsum(widths) - widths - widths[:PADDING].sum())

    @cached_property
    def padded_centres(self) -> Array:
        return np.asarray(self.padded_faces + self.padded_widths / 2)

    @cached_property
    def padded_gaps(self) -> Array:
        """From the centre before to each cell's own."""
        return np.diff(self.padded_centres, prepend=self.padded_centres[0] - self.padded_widths[0])

    def padded_openness(self, low_wall: float = 0.0, high_wall: float = 0.0) -> Array:
        """1 on faces between two cells, and the given values on the two walls."""
        if self.periodic:
            return np.full(len(self) + 2 * PADDING, float(len(self) > 1))
        return np.concatenate(
            [np.zeros(PADDING), [low_wall], np.ones(len(self) - 1), [high_wall], np.zeros(PADDING - 1)]
        )

    def bracket(self, positions: ArrayLike, on_faces: bool = False) -> tuple[Array, Array]:
        """The index of the stored value below each position (−1 is a ghost), and the next one's share."""
        points = self.padded_faces if on_faces else self.padded_centres
        below = np.searchsorted(points, np.asarray(positions), side="right") - 1
        below = np.clip(below, PADDING - (not on_faces), len(self) + PADDING - 1)
        return below - PADDING, (positions - points[below]) / (points[below + 1] - points[below])


@dataclass(frozen=True)
class Mesh:
    x: Axis
    y: Axis
    z: Axis
    # Maps of the columns, indexed [y, x]; each is None where it would be the same everywhere.
    elevation: Array | None = None  # of the ground, over that at x = y = 0
    roughness: Array | None = None
    solid_height: Array | None = None
    warnings: tuple[str, ...] = ()
    tilt: tuple[float, float] = (0.0, 0.0)
    """The even part of the ground's rise along x and y, which goes on past a periodic side."""

    @property
    def axes(self) -> tuple[Axis, Axis, Axis]:
        return self.x, self.y, self.z

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.x), len(self.y), len(self.z)

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    @property
    def volume(self) -> float:
        return self.x.length * self.y.length * self.z.length

    @cached_property
    def cell_areas(self) -> Array:
        """Seen from above, indexed [y, x]."""
        return np.outer(self.y.widths, self.x.widths)

    def column_of_largest(self, scores: Array) -> str:
        """In words, from a map."""
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        return f"x = {self.x.centres[column]:.0f} m, y = {self.y.centres[row]:.0f} m"

    def distances_from(self, position: tuple[float, float]) -> Array:
        """A map."""
        east = self.x.offsets(self.x.centres, position[0])
        north = self.y.offsets(self.y.centres, position[1])
        return np.asarray(np.hypot(east, north[:, None]))

    def is_solid(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Array:
        """Whether the cell at each point is."""
        if self.solid_height is None:
            return np.zeros(np.shape(x), bool)
        return np.asarray(self.solid_height[self.y.cell_at(y), self.x.cell_at(x)] >= self.z.centres[self.z.cell_at(z)])

    def solid_at(self, height: float) -> Array:
        """A map of the columns whose value at this height would be taken from a solid, wholly or in part."""
        if self.solid_height is None:
            return np.zeros(self.cell_areas.shape, bool)
        below = int(np.interp(height, self.z.centres, np.arange(len(self.z))))
        return np.asarray(self.solid_height >= self.z.centres[below])

    def elevation_at(self, x: ArrayLike, y: ArrayLike) -> Array:
        if self.elevation is None:
            return np.zeros(np.shape(x))
        padded = self._padded_elevation()
        inside = (self.x.wrapped(x), self.y.wrapped(y))
        column, east = self.x.bracket(inside[0])
        row, north = self.y.bracket(inside[1])
        south_edge, north_edge = (
            (1 - east) * padded[at, column + 1] + east * padded[at, column + 2] for at in (row + 1, row + 2)
        )
        beyond = self.tilt[0] * (x - inside[0]) + self.tilt[1] * (y - inside[1])
        return np.asarray((1 - north) * south_edge + north * north_edge + beyond)

    def _padded_elevation(self) -> Array:
        """With one more column on every side: level past a wall, and from the other end past a periodic side."""
        assert self.elevation is not None
        elevation = self.elevation
        for axis, line in enumerate((self.x, self.y)):
            first, last = (np.take(elevation, [end], 1 - axis) for end in (0, -1))
            rise = self.tilt[axis] * line.length
            before, after = (last - rise, first + rise) if line.periodic else (first, last)
            elevation = np.concatenate([before, elevation, after], 1 - axis)
        return elevation

    def slopes(self, axis: int) -> Array:
        """The ground's rise across each cell's low face along x or y: 0 at a closed or open side."""
        line = self.axes[axis]
        rows = np.moveaxis(self._padded_elevation(), 1 - axis, -1)[1:-1, :-1]
        slopes = np.diff(rows) / line.padded_gaps[PADDING:-PADDING]
        if len(line) == 1:
            slopes = np.zeros_like(slopes)
        return np.moveaxis(slopes, -1, 1 - axis)

    def __str__(self) -> str:
        across = np.concatenate([self.x.widths, self.y.widths])
        return (
            f"{' × '.join(map(str, self.shape))} = {self.cells:,} cells, {_span(across)} m wide "
            f"and {_span(self.z.widths)} m tall"
        )


def _span(values: Array) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (values.min(), values.max())))


def same_values(one: Array, other: Array) -> bool:
    """Of lines or maps, but for the round-off of another processor."""
    return one.shape == other.shape and bool(np.allclose(one, other, rtol=1e-12, atol=1e-6))
