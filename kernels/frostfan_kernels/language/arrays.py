"""What kernels work on: index boxes, 3-D fields, 1-D lines and scalars."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from .cells import Cell
from .program import Index, KernelError, Parameter, Statement, recorder
from .values import Number, Result, Value, as_value

AXES = X, Y, Z = 0, 1, 2
PADDING = 3
"""The ghost cells of lines, and of arrays on the host. They are cheap, and a field's halo may be this deep."""


@dataclass(frozen=True)
class Box:
    """Cells from `start` up to but without `stop`, along x, y and z."""

    start: tuple[int, ...]
    stop: tuple[int, ...]

    @staticmethod
    def of_shape(*shape: int) -> Box:
        return Box((0, 0, 0), shape)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(max(stop - start, 0) for start, stop in zip(self.start, self.stop, strict=True))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def with_range(self, axis: int, start: int, stop: int) -> Box:
        return Box(
            tuple(start if a == axis else self.start[a] for a in AXES),
            tuple(stop if a == axis else self.stop[a] for a in AXES),
        )

    def grown(self, axis: int, low: int, high: int) -> Box:
        return self.with_range(axis, self.start[axis] - low, self.stop[axis] + high)

    def shifted(self, offset: tuple[int, ...]) -> Box:
        return Box(tuple(self.start[a] + offset[a] for a in AXES), tuple(self.stop[a] + offset[a] for a in AXES))

    def __and__(self, other: Box) -> Box:
        return Box(tuple(map(max, self.start, other.start)), tuple(map(min, self.stop, other.stop)))


@dataclass(frozen=True, eq=False)
class Layout:
    """How cells lie in memory: x fastest, then z, then y, so that a row's columns are together.

    Fields that share one Layout object share their address arithmetic in a kernel.
    """

    box: Box  # without halos
    stride_y: int
    stride_z: int
    origin: int
    length: int

    @staticmethod
    def with_halos(box: Box, depth: int, *, plane: bool = False) -> Layout:
        """Each row starts on a cache line. A plane has one level, seen from every height."""
        nx, ny, nz = box.shape
        row = -(-(nx + 2 * depth) // 16) * 16
        stride_y, stride_z = (row, 0) if plane else (row * (nz + 2 * depth), row)
        origin = 16 + depth * (stride_y + stride_z)
        if plane:
            box = box.with_range(Z, 0, 1)
        return Layout(box, stride_y, stride_z, origin, 16 + stride_y * (ny + 2 * depth))

    @staticmethod
    def packed(*shape: int) -> Layout:
        nx, ny, nz = shape
        return Layout(Box.of_shape(*shape), nx * nz, nx, 0, nx * ny * nz)

    def offset(self, cell: tuple[int, ...]) -> int:
        return cell[X] + cell[Y] * self.stride_y + cell[Z] * self.stride_z


@dataclass(frozen=True, eq=False)
class Field:
    """A number for each cell, in a backend's flat `storage`, with cell (0, 0, 0) at `origin`."""

    storage: Any
    layout: Layout
    origin: int

    def view_from(self, cell: tuple[int, ...]) -> Field:
        """The same memory, with `cell` as its (0, 0, 0)."""
        return replace(self, origin=self.origin + self.layout.offset(cell))

    def __getitem__(self, cell: Cell) -> Value:
        return Result(Statement("load", (), self._parameter(), tuple(cell)))

    def __setitem__(self, cell: Cell, value: Number) -> None:
        if any(index.base is not None for index in cell):
            raise KernelError("a kernel cannot store through an index line")
        recorder().write(Statement("store", (as_value(value).number(),), self._parameter(), tuple(cell)))

    def _parameter(self) -> int:
        layout = recorder().parameter(self.layout, Parameter("layout"))
        return recorder().parameter(self, Parameter("field", layout=layout))


@dataclass(frozen=True, eq=False)
class Line:
    """Read-only numbers that vary along one axis, with index 0 at `origin`."""

    storage: Any
    axis: int
    origin: int

    def __getitem__(self, cell: Cell) -> Value:
        if cell[self.axis].base is not None:
            raise KernelError("a line cannot be read through an index line")
        parameter = recorder().parameter(self, Parameter("line", axis=self.axis))
        return Result(Statement("line", (), parameter, (cell[self.axis],)))


@dataclass(frozen=True, eq=False)
class IndexLine:
    """Read-only cell indices that vary along one axis, for `Cell.moved_to`.

    With `max_step`, each index is 0 to `max_step` above the last, which spares the CPU a gather.
    """

    storage: Any
    axis: int
    max_step: int
    origin: int = 0

    def __getitem__(self, cell: Cell) -> Index:
        if cell[self.axis] != Index():
            raise KernelError("an index line is read at the current cell only")
        parameter = recorder().parameter(self, Parameter("index", axis=self.axis, max_step=self.max_step))
        return Index(recorder().compute(Statement("index", (), parameter)))


class Scalar(Value):
    """A number that may change between launches, or between cases, without a new compilation."""

    def __init__(self, value: float = 0.0) -> None:
        self.storage = np.array([value], np.float64)

    @property
    def value(self) -> float:
        return float(self.storage[0])

    @value.setter
    def value(self, value: float) -> None:
        self.storage[0] = value

    def __getitem__(self, cell: Cell) -> Value:
        return self

    def number(self) -> int:
        return recorder().compute(Statement("scalar", (), recorder().parameter(self, Parameter("scalar"))))


Sampled: TypeAlias = Scalar | Line | Field
"""Anything that has a value at each cell, stored as cheaply as it allows."""
