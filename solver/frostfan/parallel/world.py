"""Join the other ranks, if there are any, and share out the cores."""

import os
from functools import cache

import psutil

from ..errors import InputError
from .communicator import Communicator
from .launcher import launched_as


@cache
def join_world() -> Communicator:
    """MPI is loaded only under a launcher."""
    _, size = launched_as()
    if size == 1 and "PMIX_RANK" not in os.environ:
        return Communicator()
    try:
        from .mpi import MpiCommunicator, library_name
    except (ImportError, RuntimeError) as error:  # mpi4py raises the second when it finds no library
        raise InputError(
            f"frostfan was started on {size} ranks, but MPI does not load ({str(error).splitlines()[0]}). "
            'In the clone, run pip install ".[mpi]" on a cluster that has its own MPI, or ".[mpich]" elsewhere.'
        ) from None
    mismatch = InputError(
        f"The launcher started {size} ranks, but the MPI library ({library_name()}) is from another MPI, so they "
        "would run as lone copies. Use that library's own mpiexec, or the matching srun --mpi=…, or point "
        "MPI4PY_LIBMPI at the launcher's library."
    )
    if "OMPI_COMM_WORLD_SIZE" in os.environ and "MPICH" in library_name():
        raise mismatch
    comm = MpiCommunicator()
    if size > 1 and comm.size != size:
        raise mismatch
    return comm


def joined_comm() -> Communicator | None:
    return join_world() if join_world.cache_info().currsize else None


def usable_cores() -> list[int]:
    process = psutil.Process()
    return process.cpu_affinity() if hasattr(process, "cpu_affinity") else list(range(os.cpu_count() or 1))


def own_cores(comm: Communicator) -> int:
    """This rank's fair share of the cores that it may use, which other ranks on its node may share."""
    cores = usable_cores()
    on_node = [set(theirs) for theirs in comm.on_node(cores)]
    share = sum(1 / sum(core in theirs for theirs in on_node) for core in cores)
    return max(1, int(share + 1e-6))
