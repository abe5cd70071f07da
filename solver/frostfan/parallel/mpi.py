"""The communicator of MPI ranks."""

import ctypes
import os
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import TypeVar, cast

import mpi4py
import numpy as np

from frostfan_kernels.backends import Array, Backend, Task
from frostfan_kernels.language import Field

from .communicator import Communicator, Message

mpi4py.rc.initialize = False  # under the wrong launcher, starting may abort before we can say why
mpi4py.rc.finalize = True
from mpi4py import MPI  # noqa: E402

T = TypeVar("T")

_CUDA_SWITCHES = ("MPICH_GPU_SUPPORT_ENABLED", "MV2_USE_CUDA", "I_MPI_OFFLOAD")  # of Cray's, MVAPICH and Intel's


def library_name() -> str:
    name, version = MPI.get_vendor()
    return f"{name} {'.'.join(map(str, version))}"


def _any(stretch: slice) -> bool:
    return bool(stretch.stop > stretch.start)


class MpiCommunicator(Communicator):
    def __init__(self) -> None:
        if not MPI.Is_initialized():
            MPI.Init_thread(MPI.THREAD_SERIALIZED)  # a study's executor calls MPI from a thread of its own
        self._world = MPI.COMM_WORLD
        self._node = self._world.Split_type(MPI.COMM_TYPE_SHARED)
        self.rank = self._world.rank
        self.size = self._world.size
        self.rank_on_node = self._node.rank

    def takes_device_memory(self) -> bool:
        query = getattr(ctypes.CDLL(MPI.__file__), "MPIX_Query_cuda_support", None)  # Open MPI's and MPICH's
        return bool(query and query()) or any(os.environ.get(name) == "1" for name in _CUDA_SWITCHES)

    def stack(self, values: Array) -> Array:
        result = np.empty((self.size, *values.shape), values.dtype)
        self._world.Allgather(np.ascontiguousarray(values), result)
        return result

    def everyone(self, value: T) -> list[T]:
        return self._world.allgather(value)

    def on_node(self, value: T) -> list[T]:
        return self._node.allgather(value)

    def collect(self, value: T) -> list[T]:
        return self._world.gather(value) or []

    def channel(self, backend: Backend, send: Field, receive: Field, messages: list[Message]) -> tuple[Task, Task]:
        outgoing, incoming = (backend.staging(field.storage, self.cuda_aware) for field in (send, receive))
        arrivals = [(incoming.buffer[m.received], m.rank, m.receive_tag) for m in messages if _any(m.received)]
        departures = [(outgoing.buffer[m.sent], m.rank, m.send_tag) for m in messages if _any(m.sent)]
        requests: list[MPI.Request] = []

        def begin() -> None:
            outgoing.after_kernels()
            requests[:] = [self._world.Irecv(*each) for each in arrivals]
            requests.extend(self._world.Isend(*each) for each in departures)

        def wait() -> None:
            backend.submit()  # the interior, while the messages travel
            MPI.Request.Waitall(requests)
            incoming.before_kernels()

        return begin, wait

    def summation(self, backend: Backend, own: Field, total: Field) -> Task:
        outgoing, incoming = (backend.staging(field.storage, self.cuda_aware) for field in (own, total))

        def add_up() -> None:
            outgoing.after_kernels()
            self._world.Allreduce(outgoing.buffer, incoming.buffer)
            incoming.before_kernels()

        return add_up

    @contextmanager
    def farm(self) -> Iterator[Executor | None]:
        from mpi4py.futures import MPICommExecutor

        with MPICommExecutor(self._world) as executor:
            yield cast("Executor | None", executor if self.size > 1 else None)

    def abort(self, status: int) -> None:
        sys.stderr.flush()
        self._world.Abort(status)
