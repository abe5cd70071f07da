"""Device memory and transfers for the cupy backend."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ...history import add, copy
from ...language import Box, Call, Field, Layout
from ..base import Array, Backend, Launch, Staging, Task
from .cuda_source import Source
from .launches import FusedLaunches, Gathering, GpuLaunch
from .queue import Queue

_LARGEST_FUSED = 8192  # cells; one block works through more no sooner than a launch starts
_SHORTEST_SEQUENCE = 3


class GpuUnavailable(Exception):
    """Says why, and what to do about it."""


@contextmanager
def _or_unavailable() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError:
        raise GpuUnavailable(
            'cupy is not installed. In the clone, run pip install ".[cuda12]" or ".[cuda13]"'
        ) from None
    except Exception as error:  # cupy's errors for a missing driver, device or compiler share no base
        first_line = next(iter(str(error).strip().splitlines()), type(error).__name__)
        raise GpuUnavailable(f"cupy cannot run a kernel ({first_line}). Check nvidia-smi") from None


def device_count() -> int:
    """This makes no context, which would take the card's memory and in exclusive mode shut out other processes."""
    with _or_unavailable():
        return int(import_module("cupy").cuda.runtime.getDeviceCount())


def first_device_name() -> str:
    """Nor does this."""
    return _name_of(0)


def _name_of(device: int) -> str:
    return str(import_module("cupy").cuda.runtime.getDeviceProperties(device)["name"].decode())


class GpuBackend(Backend):
    name = "gpu"
    few_cells = 1_000_000

    def __init__(self, dtype: DTypeLike = np.float32, rank_on_node: int = 0) -> None:
        super().__init__(dtype)
        self._kernels: dict[tuple[Any, ...], Any] = {}
        self._gatherings: dict[tuple[GpuLaunch, ...], Gathering] = {}
        devices = device_count()  # under Slurm's --gpus-per-task each rank sees only its own
        with _or_unavailable():
            self._cupy = import_module("cupy")
            self.device = self._cupy.cuda.Device(rank_on_node % devices)
            self.device.use()
            self.device_name = _name_of(self.device.id)
            self.queue = Queue(self._cupy, self.dtype)
            self._probe()

    def _probe(self) -> None:
        """Only real launches show that the driver, the compiler and the device agree. The last two are graphs."""
        field = self.field(Layout.packed(3, 1, 1))
        self.write(field, [1, 2, 3])
        double = self.bind(add([field], [field]), field.layout.box)
        for _ in range(3):
            double()
            double()
            self.submit()
        if self.read(field).ravel().tolist() != [64, 128, 192]:
            raise RuntimeError("a test kernel gave a wrong answer")

    def free_memory(self) -> int:
        """With what this process's earlier runs have left in cupy's pool."""
        gc.collect()
        self._cupy.get_default_memory_pool().free_all_blocks()
        return int(self.device.mem_info[0])

    def kernel(self, generate: Callable[..., Source], *arguments: Any) -> Any:
        key = (generate, *arguments)
        if key not in self._kernels:
            name, text = generate(*arguments)
            self._kernels[key] = self._cupy.RawKernel(text, name, options=("--std=c++17",))
            self._kernels[key].compile()
        return self._kernels[key]

    def zeros(self, length: int, dtype: DTypeLike) -> Any:
        return self._cupy.zeros(length, dtype)

    def upload(self, storage: Any, values: Array) -> None:
        self.submit()
        storage.set(np.ascontiguousarray(values))

    def stored(self, values: Array) -> Any:
        """No launch that is waiting can know new memory, so they may wait on."""
        storage = self.zeros(len(values), values.dtype)
        storage.set(np.ascontiguousarray(values))
        return storage

    def bind(self, call: Call, box: Box) -> Launch:
        return GpuLaunch(self, call, box)

    def read(self, field: Field, box: Box | None = None) -> Array:
        box = box or field.layout.box
        packed = self.field(Layout.packed(*box.shape))
        nx, ny, nz = box.shape
        self._copy_now(field.view_from(box.start), packed, packed.layout.box)
        return np.ascontiguousarray(packed.storage.get().reshape(ny, nz, nx).swapaxes(0, 1))

    def write(self, field: Field, values: ArrayLike, box: Box | None = None) -> None:
        box = box or field.layout.box
        packed = self.field(Layout.packed(*box.shape))
        self.upload(
            packed.storage, np.broadcast_to(np.asarray(values, self.dtype), box.shape[::-1]).swapaxes(0, 1).ravel()
        )
        self._copy_now(packed, field.view_from(box.start), packed.layout.box)

    def _copy_now(self, source: Field, target: Field, box: Box) -> None:
        """By itself, since a sequence with a launch that never comes again could not become a graph."""
        self.submit()
        self.bind(copy([source], [target]), box)()
        self.submit()

    def fuse(self, launches: list[Any]) -> list[Task]:
        tasks: list[Task] = []
        for fusable, run in groupby((launch for launch in launches if launch.box.size), _is_fusable):
            group = list(run)
            tasks += (
                [FusedLaunches(self, group, in_turn=True)] if fusable and len(group) >= _SHORTEST_SEQUENCE else group
            )
        return tasks

    def side_by_side(self, launches: list[Any]) -> list[Task]:
        return [FusedLaunches(self, launches, in_turn=False)] if len(launches) > 1 else launches

    def totals(self, launches: Sequence[Any]) -> list[Array]:
        if (key := tuple(launches)) not in self._gatherings:
            self._gatherings[key] = Gathering(self, launches)
        return self._gatherings[key].fetch()

    def submit(self) -> None:
        self.queue.submit()

    def staging(self, storage: Any, on_device: bool = False) -> Staging:
        return _DeviceStaging(storage, self) if on_device else _PinnedStaging(storage, self)


def _is_fusable(launch: Launch) -> bool:
    return launch.box.size <= _LARGEST_FUSED and not launch.call.program.reductions


class _PinnedStaging(Staging):
    """`set` returns before it has read the buffer. Any later blocking `get` makes refilling safe."""

    def __init__(self, storage: Any, backend: GpuBackend) -> None:
        super().__init__(import_module("cupyx").empty_pinned(storage.shape, storage.dtype))
        self._storage = storage
        self._backend = backend

    def after_kernels(self) -> None:
        self._backend.submit()
        self._storage.get(out=self.buffer)

    def before_kernels(self) -> None:
        self._backend.submit()
        self._storage.set(self.buffer)


class _DeviceStaging(Staging):
    def __init__(self, storage: Any, backend: GpuBackend) -> None:
        super().__init__(storage)
        self._backend = backend

    def after_kernels(self) -> None:
        self._backend.submit()
        self._backend.device.synchronize()
