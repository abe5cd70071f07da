"""Grid lines. Arrays named `padded_*` include the ghost cells at both ends."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array
from frostfan_kernels.language import HALO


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

    def padded(self, values: ArrayLike) -> Array:
        return np.pad(values, HALO, "wrap") if self.periodic else np.pad(values, HALO, "symmetric")

    @cached_property
    def padded_widths(self) -> Array:
        return self.padded(self.widths)

    @cached_property
    def padded_faces(self) -> Array:
        """The low face of each cell."""
        widths = self.padded_widths
        return np.asarray(self.faces[0] + np.cumsum(widths) - widths - widths[:HALO].sum())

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
            return np.full(len(self) + 2 * HALO, float(len(self) > 1))
        return np.concatenate([np.zeros(HALO), [low_wall], np.ones(len(self) - 1), [high_wall], np.zeros(HALO - 1)])

    def bracket(self, positions: ArrayLike, on_faces: bool = False) -> tuple[Array, Array]:
        """The index of the stored value below each position (−1 is a ghost), and the next one's share."""
        points = self.padded_faces if on_faces else self.padded_centres
        below = np.searchsorted(points, np.asarray(positions), side="right") - 1
        below = np.clip(below, HALO - (not on_faces), len(self) + HALO - 1)
        return below - HALO, (positions - points[below]) / (points[below + 1] - points[below])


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

    def elevation_at(self, x: ArrayLike, y: ArrayLike) -> Array:
        if self.elevation is None:
            return np.zeros(np.shape(x))
        padded = np.pad(self.elevation, 1, "edge")
        (column, east), (row, north) = self.x.bracket(x), self.y.bracket(y)
        south_edge, north_edge = (
            (1 - east) * padded[at, column + 1] + east * padded[at, column + 2] for at in (row + 1, row + 2)
        )
        return np.asarray((1 - north) * south_edge + north * north_edge)

    def slopes(self, axis: int) -> Array:
        """The ground's rise across each cell's low face along x or y: 0 at a closed or open side."""
        assert self.elevation is not None
        line = self.axes[axis]
        inner = np.diff(np.moveaxis(self.elevation, 1 - axis, -1)) / np.diff(line.centres)
        seam = (inner[:, :1] + inner[:, -1:]) / 2 * line.periodic if len(line) > 1 else np.zeros((len(inner), 1))
        return np.moveaxis(np.hstack([seam, inner]), -1, 1 - axis)

    def __str__(self) -> str:
        across = np.concatenate([self.x.widths, self.y.widths])
        return (
            f"{' × '.join(map(str, self.shape))} = {self.cells:,} cells, {_span(across)} m wide "
            f"and {_span(self.z.widths)} m tall"
        )


def _span(values: Array) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (values.min(), values.max())))
