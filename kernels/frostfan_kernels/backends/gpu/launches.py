"""Launch generated kernels through cupy, which checks no argument: each must have its exact C type."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ...language import Box, Call, Layout, Scalar, Z
from ..base import Array, Launch
from . import cuda_source
from .cuda_source import BLOCK_THREADS, SEQUENCE_HEADER_WORDS, SEQUENCE_THREADS

if TYPE_CHECKING:
    from .backend import GpuBackend

_WARP = 32
_LEVELS_PER_REDUCING_THREAD = 8  # spreads the cost of the block's reduction


def _scratch_levels(launches: list[GpuLaunch]) -> int:
    """Rounded up, so that meshes of like depth share a compilation."""
    deepest = max((launch.box.shape[Z] for launch in launches if launch.call.program.scratch_columns), default=0)
    return _WARP * math.ceil(deepest / _WARP)


class GpuLaunch(Launch):
    def __init__(self, backend: GpuBackend, call: Call, box: Box) -> None:
        super().__init__(call, box)
        program, (nx, ny, nz) = call.program, box.shape
        self._real, self._sums = backend.dtype.type, cuda_source.are_sums(program)
        self.arguments = [value for argument in call.arguments for value in _c_values(argument)]
        if not box.size:  # cupy would turn an empty grid into one block, and run it
            return
        self._kernel = backend.kernel(cuda_source.box_kernel, program, backend.dtype.itemsize, _scratch_levels([self]))
        levels = nz if cuda_source.needs_whole_columns(program) else _LEVELS_PER_REDUCING_THREAD if self._sums else 1
        across = BLOCK_THREADS if ny == 1 else min(_WARP, 1 << (nx - 1).bit_length())
        self._block = (across, BLOCK_THREADS // across, 1)
        self._grid = (math.ceil(nx / across), math.ceil(nz / levels), math.ceil(ny / self._block[1]))
        self._trailing: list[Any] = [np.int32(n) for n in (*box.start, *box.stop, levels)]
        if self._sums:
            self._partials = backend.zeros(math.prod(self._grid) * len(self._sums), np.float64)
            self._totals = backend.zeros(len(self._sums), np.float64)
            self._total_kernel = backend.kernel(cuda_source.totals_kernel, self._sums)
            self._trailing.append(self._partials)

    def __call__(self) -> None:
        if self.box.size:
            arguments = [self._real(a.value) if isinstance(a, Scalar) else a for a in self.arguments]
            self._kernel(self._grid, self._block, (*arguments, *self._trailing))

    def totals(self) -> Array:
        if not self.box.size:
            return np.where(self._sums, 0.0, -np.inf)
        self._total_kernel((1,), (BLOCK_THREADS,), (self._partials, np.int32(math.prod(self._grid)), self._totals))
        return np.asarray(self._totals.get())


class FusedLaunches:
    """Small launches as one. Their table goes to the device again only when a scalar in it changes."""

    def __init__(self, backend: GpuBackend, launches: list[GpuLaunch]) -> None:
        self._backend, self.launches = backend, launches
        programs = list(dict.fromkeys(launch.call.program for launch in launches))
        itemsize = backend.dtype.itemsize
        self._kernel = backend.kernel(cuda_source.sequence_kernel, tuple(programs), itemsize, _scratch_levels(launches))
        words = SEQUENCE_HEADER_WORDS + max(len(launch.arguments) for launch in launches)
        self._table = np.zeros((len(launches), words), np.int64)
        self._scalars: list[tuple[Scalar, Array]] = []
        for row, launch in zip(self._table, launches, strict=True):
            row[:SEQUENCE_HEADER_WORDS] = programs.index(launch.call.program), *launch.box.start, *launch.box.stop
            for n, argument in enumerate(launch.arguments, SEQUENCE_HEADER_WORDS):
                if isinstance(argument, Scalar):
                    self._scalars.append((argument, row[n : n + 1].view(backend.dtype)))
                else:
                    row[n] = argument if isinstance(argument, np.int32) else argument.data.ptr
        self._device_table = backend.zeros(self._table.size, np.int64)
        self._uploaded: list[float] | None = None

    def __call__(self) -> None:
        values = [scalar.value for scalar, _ in self._scalars]
        if values != self._uploaded:
            for value, (_, word) in zip(values, self._scalars, strict=True):
                word[0] = value
            self._backend.upload(self._device_table, self._table.ravel())
            self._uploaded = values
        self._kernel((1,), (SEQUENCE_THREADS,), (self._device_table, *map(np.int32, self._table.shape)))


def _c_values(argument: Any) -> list[Any]:
    if isinstance(argument, Layout):
        return [np.int32(argument.stride_y), np.int32(argument.stride_z)]
    return [argument if isinstance(argument, Scalar) else argument.storage[argument.origin :]]
