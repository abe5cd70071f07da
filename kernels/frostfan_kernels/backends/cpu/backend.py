"""Host memory and launches for the numba backend."""

from dataclasses import replace
from itertools import count
from typing import Any

import numba
import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import ArrayLike, DTypeLike

from ...language import Box, Call, Field, Layout, Scalar, X, Y
from ..base import Array, Backend, Launch, Task, combine_totals
from . import runner
from .compiler import compiled, vector_bytes
from .sharing import with_shared_faces
from .vector_code import scratch_length

_CACHE_LINE = 64
_SLACK_BYTES = 256  # vector loads may run this far beyond either end of an array
_ARENA_BYTES = 1 << 26  # numpy asks for huge pages only for large arrays, so small ones share one
# Arenas would all start at one place in a page, and the same cell of every large field would want one cache set.
_CACHE_WAY = 1 << 16
_STAGGER = 37 * _CACHE_LINE
_CELLS_PER_THREAD = 8192  # fewer are done sooner than a thread wakes
_GUARDED_TURN = 4  # rows; the wanted columns lie together, so halves of the box would not be equal work


class CpuBackend(Backend):
    name = "cpu"
    few_cells = 20_000

    def __init__(self, dtype: DTypeLike = np.float32, threads: int = 1) -> None:
        super().__init__(dtype)
        self.threads = min(threads, numba.config.NUMBA_NUM_THREADS)
        if self.threads > 1:
            numba.set_num_threads(self.threads)
        self._free: Array = np.zeros(0, np.uint8)
        self._staggers = count(0, _STAGGER)
        self._scratch: list[Array] = []
        self._scratch_addresses = np.zeros(self.threads, np.int64)

    def zeros(self, length: int, dtype: DTypeLike) -> Array:
        size = length * np.dtype(dtype).itemsize
        taken = -(-(size + _SLACK_BYTES) // _CACHE_LINE) * _CACHE_LINE
        if taken > len(self._free):
            memory = np.zeros(max(taken, _ARENA_BYTES) + _CACHE_WAY + _SLACK_BYTES, np.uint8)[_SLACK_BYTES:]
            self._free = memory[(next(self._staggers) - memory.ctypes.data) % _CACHE_WAY :]
        storage = self._free[:size]
        self._free = self._free[taken:]
        return storage.view(dtype)

    def upload(self, storage: Any, values: Array) -> None:
        storage[:] = values

    def read(self, field: Field, box: Box | None = None) -> Array:
        return _window(field, box).copy()

    def write(self, field: Field, values: ArrayLike, box: Box | None = None) -> None:
        _window(field, box)[...] = values

    def bind(self, call: Call, box: Box) -> Launch:
        lanes = 1 if box.shape[X] == 1 else vector_bytes() // self.dtype.itemsize
        if lanes > 1:
            call = replace(call, program=with_shared_faces(call.program))
        self._reserve_scratch(scratch_length(call.program, box.shape, lanes))
        return CpuLaunch(self, call, box, lanes)

    def fuse(self, launches: list[Any]) -> list[Task]:
        return [_Table(launches, self._scratch_addresses)]

    def _reserve_scratch(self, length: int) -> None:
        if not self._scratch or length > len(self._scratch[0]):
            self._scratch = [self.zeros(length, self.dtype) for _ in range(self.threads)]
            self._scratch_addresses[:] = [scratch.ctypes.data for scratch in self._scratch]


class CpuLaunch(Launch):
    def __init__(self, backend: CpuBackend, call: Call, box: Box, lanes: int) -> None:
        super().__init__(call, box)
        words = [word for argument in call.arguments for word in _words(argument)]
        self._block = np.array([*box.start, *box.stop, *words], np.int64)
        rows = box.shape[Y] if box.size else 0
        self._row_totals = np.zeros((rows, len(call.program.reductions)))
        threads = max(1, min(backend.threads, rows, box.size // _CELLS_PER_THREAD))
        self.row = [
            compiled(call.program, backend.dtype.itemsize, lanes).address,
            self._block.ctypes.data,
            box.start[Y],
            box.start[Y] + rows,
            self._row_totals.ctypes.data,
            threads,
            -(-rows // threads) if call.program.guard is None else _GUARDED_TURN,
        ]
        # What the addresses in `row` point to; a table that holds this keeps it all alive.
        self.memory = (backend, call, self._block, self._row_totals)
        (self._run,) = backend.fuse([self])

    def __call__(self) -> None:
        self._run()

    def totals(self) -> Array:
        return combine_totals(self.call.program.reductions, self._row_totals)


class _Table:
    def __init__(self, launches: list[CpuLaunch], scratch_addresses: Array) -> None:
        self._memory = [launch.memory for launch in launches]
        self._rows = np.array([launch.row for launch in launches], np.int64)
        self._scratch_addresses = scratch_addresses
        self._run = runner.run_threaded if self._rows[:, runner.THREADS].max() > 1 else runner.run_serial
        self._run(self._rows[:0], scratch_addresses)  # compile now, not in the first step

    def __call__(self) -> None:
        self._run(self._rows, self._scratch_addresses)


def _words(argument: Any) -> tuple[int, int]:
    if isinstance(argument, Layout):
        return argument.stride_y, argument.stride_z
    origin = 0 if isinstance(argument, Scalar) else argument.origin
    return argument.storage.ctypes.data + origin * argument.storage.itemsize, 0


def _window(field: Field, box: Box | None) -> Array:
    layout = field.layout
    box = box or field.layout.box
    strides = [stride * field.storage.itemsize for stride in (layout.stride_z, layout.stride_y, 1)]
    return as_strided(field.storage[field.origin + layout.offset(box.start) :], box.shape[::-1], strides)
