"""Launch generated kernels through cupy, which checks no argument: each must have its exact C type."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...language import Box, Call, Layout, Scalar, Z
from ..base import Array, Launch
from . import cuda_source
from .cuda_source import BLOCK_THREADS, TABLE_HEADER_WORDS
from .queue import Work

if TYPE_CHECKING:
    from .backend import GpuBackend

_WARP = 32
_SEQUENCE_THREADS = 512
_LEVELS_PER_REDUCING_THREAD = 8  # spreads the cost of the block's reduction
_CELLS_PER_COPYING_THREAD = 8


def _scratch_levels(launches: Sequence[GpuLaunch]) -> int:
    """Rounded up, so that meshes of like depth share a compilation."""
    deepest = max((launch.box.shape[Z] for launch in launches if launch.call.program.scratch_columns), default=0)
    return _WARP * math.ceil(deepest / _WARP)


class GpuLaunch(Work, Launch):
    def __init__(self, backend: GpuBackend, call: Call, box: Box) -> None:
        Launch.__init__(self, call, box)
        Work.__init__(self, backend.queue, [each for each in call.arguments if isinstance(each, Scalar)])
        program = call.program
        nx, ny, nz = box.shape
        self._backend = backend
        self.sums = cuda_source.are_sums(program)
        self.arguments = [value for argument in call.arguments for value in _c_values(argument)]
        self.blocks = 0
        self._trailing = list[Any]()
        if box.size:
            levels = nz if cuda_source.needs_whole_columns(program) else _LEVELS_PER_REDUCING_THREAD if self.sums else 1
            across = BLOCK_THREADS if ny == 1 else min(_WARP, 1 << (nx - 1).bit_length())
            self._block = (across, BLOCK_THREADS // across, 1)
            self._grid = (math.ceil(nx / across), math.ceil(nz / levels), math.ceil(ny / self._block[1]))
            self.blocks = math.prod(self._grid)
            self._trailing = [np.int32(n) for n in (*box.start, *box.stop, levels)]
            itemsize = backend.dtype.itemsize
            self._kernel = backend.kernel(cuda_source.box_kernel, program, itemsize, _scratch_levels([self]))
        if self.sums:
            self.partials = backend.zeros(max(self.blocks, 1) * len(self.sums), np.float64)
            self._trailing.append(self.partials)

    def __call__(self) -> None:
        if self.box.size:  # cupy would turn an empty grid into one block, and run it
            Work.__call__(self)

    def start(self, scalars: Any) -> None:
        self._kernel(self._grid, self._block, (*self.arguments, scalars, *self._trailing))

    def totals(self) -> Array:
        return self._backend.totals([self])[0]


class FusedLaunches(Work):
    """Launches as one kernel, which reads them from a table: small ones in turn, or any side by side."""

    def __init__(self, backend: GpuBackend, launches: list[GpuLaunch], in_turn: bool) -> None:
        super().__init__(backend.queue, [scalar for launch in launches for scalar in launch.scalars])
        self.launches = launches
        programs = tuple(dict.fromkeys(launch.call.program for launch in launches))
        form = programs, backend.dtype.itemsize, _scratch_levels(launches)
        largest = max(launch.box.size for launch in launches)
        self._shape: tuple[tuple[int, ...], tuple[int]]
        if in_turn:
            # Fewer threads get more registers each, which a lone column's larger programs need.
            threads = BLOCK_THREADS if largest <= _SEQUENCE_THREADS else _SEQUENCE_THREADS
            self._kernel = backend.kernel(cuda_source.sequence_kernel, *form, threads)
            self._shape = (1,), (threads,)
        else:
            blocks = math.ceil(largest / BLOCK_THREADS / _CELLS_PER_COPYING_THREAD)
            self._kernel = backend.kernel(cuda_source.side_by_side_kernel, *form)
            self._shape = (blocks, len(launches)), (BLOCK_THREADS,)
        words = TABLE_HEADER_WORDS + max(len(launch.arguments) for launch in launches)
        table = np.zeros((len(launches), words), np.int64)
        first_scalar = 0
        for row, launch in zip(table, launches, strict=True):
            header = programs.index(launch.call.program), first_scalar, *launch.box.start, *launch.box.stop
            arguments = [each if isinstance(each, np.int32) else each.data.ptr for each in launch.arguments]
            row[: TABLE_HEADER_WORDS + len(arguments)] = *header, *arguments
            first_scalar += len(launch.scalars)
        self._arguments = backend.stored(table.ravel()), *map(np.int32, table.shape)

    def start(self, scalars: Any) -> None:
        self._kernel(*self._shape, (*self._arguments, scalars))


class Gathering(Work):
    """The last stage of some launches' reductions, so that only a few numbers go to the host."""

    def __init__(self, backend: GpuBackend, launches: Sequence[GpuLaunch]) -> None:
        super().__init__(backend.queue, ())
        rows = [
            (launch.partials[number:].data.ptr, launch.blocks, len(launch.sums), is_sum)
            for launch in launches
            for number, is_sum in enumerate(launch.sums)
        ]
        self._ends = np.cumsum([len(launch.sums) for launch in launches])[:-1]
        self._kernel = backend.kernel(cuda_source.totals_kernel)
        self._table = backend.stored(np.ravel(rows).astype(np.int64))
        self._totals = backend.zeros(len(rows), np.float64)

    def start(self, scalars: Any) -> None:
        self._kernel(self._totals.shape, (BLOCK_THREADS,), (self._table, self._totals))

    def fetch(self) -> list[Array]:
        self()
        self._queue.submit()
        return np.split(self._totals.get(), self._ends)


def _c_values(argument: Any) -> list[Any]:
    if isinstance(argument, Layout):
        return [np.int32(argument.stride_y), np.int32(argument.stride_z)]
    return [] if isinstance(argument, Scalar) else [argument.storage[argument.origin :]]
