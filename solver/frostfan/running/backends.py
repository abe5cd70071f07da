"""Choose the backend that a rank runs on, and see that its block fits there."""

import logging
import os
from typing import Literal, get_args

import numpy as np

from frostfan_kernels.backends import Backend
from frostfan_kernels.backends.gpu import GpuBackend, GpuUnavailable, device_count

from ..errors import InputError
from ..parallel.communicator import Communicator
from ..parallel.world import own_cores
from .plan import PROCESS_BYTES, Plan, available_memory

log = logging.getLogger(__name__)

BackendName = Literal["auto", "cpu", "gpu"]


def choose_backend(name: BackendName, precision: str, threads: int | None, comm: Communicator) -> tuple[Backend, str]:
    """The backend, and words that say which it is and why. All ranks take the same kind."""
    if name not in get_args(BackendName):
        raise InputError(f"backend is {name}, but must be auto, cpu or gpu.")
    if threads is not None and threads < 1:
        raise InputError(f"threads is {threads}, but must be 1 or more.")
    dtype = np.float32 if precision == "single" else np.float64
    why = ""
    if name != "cpu":
        try:
            gpu = comm.together(lambda: _gpu(dtype, comm))
        except InputError as error:
            if name == "gpu":
                raise InputError(f"--backend gpu: {error}, or use --backend cpu.") from None
            why = f" (no GPU: {str(error).rpartition('. ')[0]})"
        else:
            return gpu, f"a GPU, {gpu.device_name}"
    from frostfan_kernels.backends.cpu import CpuBackend  # numba is slow to load

    cores = own_cores(comm)
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if threads and threads > cores:
        log.warning("--threads %d is more than this process's share of the cores, so it uses %d.", threads, cores)
    cpu = CpuBackend(dtype, min(cores, threads or (int(asked) if asked.isdecimal() else 0) or cores))
    return cpu, f"the CPU with {cpu.threads} thread{'s' if cpu.threads > 1 else ''}{why}"


def gpu_count(name: BackendName) -> int:
    """Of those that this backend would take. It leaves them free for other processes."""
    try:
        return 0 if name == "cpu" else device_count()
    except GpuUnavailable as error:
        if name == "gpu":
            raise InputError(f"--backend gpu: {error}, or use --backend cpu.") from None
        return 0


def _gpu(dtype: type, comm: Communicator) -> GpuBackend:
    try:
        return GpuBackend(dtype, comm.rank_on_node)
    except GpuUnavailable as error:
        raise InputError(str(error)) from None


def require_room(plan: Plan, backend: Backend, block_shape: tuple[int, ...], comm: Communicator) -> None:
    needed = plan.field_bytes(block_shape)
    if isinstance(backend, GpuBackend):
        card = backend.device.pci_bus_id
        free = backend.free_memory()
        sharers = [theirs for their_card, theirs in comm.on_node((card, needed)) if their_card == card]
        if max(comm.everyone(len(sharers))) > 1:
            log.warning("Some ranks share a GPU, which is slower than one rank alone. Start one rank for each GPU.")
        comm.together(lambda: plan.require_memory(sum(sharers), free, "the GPU"))
    else:
        on_node = sum(comm.on_node(needed + PROCESS_BYTES))
        comm.together(lambda: plan.require_memory(on_node, available_memory(), "this machine"))
