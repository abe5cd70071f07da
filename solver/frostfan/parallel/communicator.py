"""The processes that run a case together. This base class is a lone rank."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

import numpy as np

from frostfan_kernels.backends import Array, Backend, Task
from frostfan_kernels.language import Field

from ..errors import FrostfanError

T = TypeVar("T")


class Message(NamedTuple):
    """A stretch of the send buffer for one rank, whose answer fills one of the receive buffer. Either may be empty."""

    rank: int
    send_tag: int
    receive_tag: int
    sent: slice
    received: slice


class Communicator:
    rank = 0
    size = 1
    rank_on_node = 0
    cuda_aware = False
    """Whether MPI is handed device memory directly."""

    @property
    def is_root(self) -> bool:
        return self.rank == 0

    def takes_device_memory(self) -> bool:
        """Whether its MPI does. One that does not would crash, and not refuse."""
        return True

    def stack(self, values: Array) -> Array:
        """Every rank's array, on every rank, along a new first axis."""
        return values[np.newaxis]

    def everyone(self, value: T) -> list[T]:
        """Every rank's value, on every rank."""
        return [value]

    def on_node(self, value: T) -> list[T]:
        """The value of every rank on this rank's machine."""
        return [value]

    def collect(self, value: T) -> list[T]:
        """Every rank's value on the root rank; nothing on the others."""
        return [value]

    def channel(self, backend: Backend, send: Field, receive: Field, messages: list[Message]) -> tuple[Task, Task]:
        """Tasks that start an exchange, and wait for it."""
        raise NotImplementedError("a lone rank has no one to exchange with")

    def summation(self, backend: Backend, own: Field, total: Field) -> Task:
        """A task that sums a buffer over all ranks."""
        raise NotImplementedError("a lone rank has no one to sum with")

    def together(self, job: Callable[[], T]) -> T:
        """Run the job on every rank. If it fails on any with a user's error, all raise that error."""
        try:
            result = job()
        except FrostfanError as error:
            self.everyone(error)
            raise
        failures: list[FrostfanError | None] = self.everyone(None)
        for failure in filter(None, failures):
            raise failure
        return result

    def from_root(self, job: Callable[[], T]) -> T:
        """Run the job on the root rank alone, and give every rank its result or its error."""
        return self.everyone(self.together(lambda: [job()] if self.is_root else []))[0][0]

    @contextmanager
    def farm(self) -> Iterator[Executor | None]:
        """Gives the root rank the other ranks as workers, if there are any. They come out when it leaves."""
        yield None

    def abort(self, status: int) -> None:
        """End the other ranks, which would wait forever for this one."""
