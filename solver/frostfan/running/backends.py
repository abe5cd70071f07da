"""Choose the backend that a rank runs on."""

import logging
import os
from typing import Literal

import numpy as np

from frostfan_kernels.backends import Backend

from ..errors import InputError
from ..parallel.joining import own_cores
from ..parallel.team import Team

log = logging.getLogger(__name__)

BackendName = Literal["auto", "cpu", "gpu"]


def choose_backend(name: BackendName, precision: str, threads: int | None, team: Team) -> tuple[Backend, str]:
    """The backend, and words that say which it is and why."""
    from frostfan_kernels.backends.cpu import CpuBackend

    dtype = np.float32 if precision == "single" else np.float64
    if name == "gpu":
        raise InputError("--backend gpu: there is no GPU backend. Use --backend cpu.")
    cores, asked = own_cores(team), os.environ.get("OMP_NUM_THREADS", "")
    if threads and threads > cores:
        log.warning("--threads %d is more than the %d cores that this process has, so it uses those.", threads, cores)
    backend = CpuBackend(dtype, min(cores, threads or (int(asked) if asked.isdecimal() else 0) or cores))
    return backend, f"the CPU with {backend.threads} thread{'s' * (backend.threads > 1)}"
