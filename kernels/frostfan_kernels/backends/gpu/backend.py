"""Device memory and transfers for the cupy backend. All work goes to the device's default stream."""

from collections.abc import Callable
from importlib import import_module
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ...history import copy
from ...language import Box, Call, Field, Layout
from ..base import Array, Backend, Launch, Staging, Task
from .cuda_source import Source
from .launches import FusedLaunches, GpuLaunch

_LARGEST_FUSED = 8192  # cells; one block works through more no sooner than a launch starts
_SHORTEST_SEQUENCE = 3


class GpuUnavailable(Exception):
    """Says why, and what to do about it."""


class GpuBackend(Backend):
    name = "gpu"
    few_cells = 1_000_000

    def __init__(self, dtype: DTypeLike = np.float32, rank_on_node: int = 0) -> None:
        super().__init__(dtype)
        self._kernels: dict[tuple[Any, ...], Any] = {}
        try:
            self._cupy = import_module("cupy")
            # Under Slurm's --gpus-per-task each rank sees only its own GPU.
            self.device_count: int = self._cupy.cuda.runtime.getDeviceCount()
            self.device = self._cupy.cuda.Device(rank_on_node % self.device_count)
            self.device.use()
            self.device_name = self._cupy.cuda.runtime.getDeviceProperties(self.device.id)["name"].decode()
            self._probe()
        except ModuleNotFoundError:
            raise GpuUnavailable(
                'cupy is not installed. In the clone, run pip install ".[cuda12]" or ".[cuda13]"'
            ) from None
        except Exception as error:  # cupy's errors for a missing driver, device or compiler share no base
            first_line = next(iter(str(error).strip().splitlines()), type(error).__name__)
            raise GpuUnavailable(f"cupy cannot run a kernel ({first_line}). Check nvidia-smi") from None

    def _probe(self) -> None:
        """Only a real launch shows that the driver, the compiler and the device agree."""
        field = self.field(Layout.packed(3, 1, 1))
        self.write(field, [1, 2, 3])
        if self.read(field).ravel().tolist() != [1, 2, 3]:
            raise RuntimeError("a test kernel gave a wrong answer")

    def free_memory(self) -> int:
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
        storage.set(np.ascontiguousarray(values))

    def bind(self, call: Call, box: Box) -> Launch:
        return GpuLaunch(self, call, box)

    def read(self, field: Field, box: Box | None = None) -> Array:
        box = box or field.layout.box
        packed, (nx, ny, nz) = self.field(Layout.packed(*box.shape)), box.shape
        self.bind(copy([field.view_from(box.start)], [packed]), packed.layout.box)()
        return np.ascontiguousarray(packed.storage.get().reshape(ny, nz, nx).swapaxes(0, 1))

    def write(self, field: Field, values: ArrayLike, box: Box | None = None) -> None:
        box = box or field.layout.box
        packed = self.field(Layout.packed(*box.shape))
        self.upload(
            packed.storage, np.broadcast_to(np.asarray(values, self.dtype), box.shape[::-1]).swapaxes(0, 1).ravel()
        )
        self.bind(copy([packed], [field.view_from(box.start)]), packed.layout.box)()

    def fuse(self, launches: list[Any]) -> list[Task]:
        tasks: list[Task] = []
        for fusable, run in groupby((launch for launch in launches if launch.box.size), _is_fusable):
            group = list(run)
            tasks += [FusedLaunches(self, group)] if fusable and len(group) >= _SHORTEST_SEQUENCE else group
        return tasks

    def staging(self, storage: Any, on_device: bool = False) -> Staging:
        return _DeviceStaging(storage, self.device) if on_device else _PinnedStaging(storage)


def _is_fusable(launch: Launch) -> bool:
    return launch.box.size <= _LARGEST_FUSED and not launch.call.program.reductions


class _PinnedStaging(Staging):
    """`set` returns before it has read the buffer. Any later blocking `get` makes refilling safe."""

    def __init__(self, storage: Any) -> None:
        super().__init__(import_module("cupyx").empty_pinned(storage.shape, storage.dtype))
        self._storage = storage

    def after_kernels(self) -> None:
        self._storage.get(out=self.buffer)

    def before_kernels(self) -> None:
        self._storage.set(self.buffer)


class _DeviceStaging(Staging):
    def __init__(self, storage: Any, device: Any) -> None:
        super().__init__(storage)
        self._device = device

    def after_kernels(self) -> None:
        self._device.synchronize()
