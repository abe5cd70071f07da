"""Where a study's runs go: to processes on this machine, and to other MPI ranks."""

import gc
import logging
import multiprocessing
import queue
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from ..case.schema import Case
from ..errors import FrostfanError
from ..parallel.communicator import Communicator
from ..parallel.world import joined_comm
from ..registry import load_plugins
from ..running.backends import BackendName, gpu_count
from ..running.options import Options
from ..running.plan import PROCESS_BYTES, Plan, available_memory
from ..running.run import run_on
from ..startup import begin_worker


@dataclass(frozen=True)
class RunRequest:
    case: Case
    folder: Path
    options: Options
    deadline: float | None = None  # on the wall clock
    plugins: tuple[Path, ...] = ()


def perform(request: RunRequest, gpu: int | None = None) -> dict[str, Any]:
    """Gives the summary, or else the failure in its form."""
    alone = Communicator()
    if gpu is None:
        ranks = joined_comm()
        gpu = ranks.rank_on_node if ranks else 0
    alone.rank_on_node = gpu
    options = replace(request.options, wall_time=request.deadline and request.deadline - time.time())
    logging.getLogger("frostfan").setLevel(logging.ERROR)
    try:
        load_plugins(request.plugins)
        return run_on(alone, request.case, request.folder, options).summary
    except (FrostfanError, MemoryError, OSError) as error:
        return {"status": "failed", "message": str(error) or "Out of memory."}
    finally:
        gc.collect()  # the fields lie in cycles, and the next run needs their room
        gc.freeze()  # what is left is libraries and kernels, and searching them again takes a third of a small run


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> Any: ...

    def cancel(self) -> Any: ...


class Workers(ABC):
    count: int
    renews = False
    """Whether a run that stopped early is sent again, as when it met a job's time limit."""

    @abstractmethod
    def start(self, requests: Sequence[RunRequest]) -> Sequence[Pending]: ...

    def interrupt(self) -> None:  # noqa: B027
        """Ask the runs in hand to save a checkpoint and stop. A launcher does that itself."""

    def close(self) -> None:  # noqa: B027
        """After the last run."""


class PooledWorkers(Workers):
    """Here each slot has a process, which loads the libraries and kernels once. After a failure it gets a new one.

    With MPI ranks, only the first slot is here, which keeps this rank's core and GPU as busy as theirs.
    """

    def __init__(self, count: int, ranks: Executor | None) -> None:
        self.count = count
        self._ranks = ranks
        self._threads = ThreadPoolExecutor(count)
        self._processes: dict[int, Executor] = {}
        self._slots: queue.Queue[int] = queue.Queue()
        for slot in range(count):
            self._slots.put(slot)

    def start(self, requests: Sequence[RunRequest]) -> Sequence[Pending]:
        return [self._threads.submit(self._in_a_slot, request) for request in requests]

    def _in_a_slot(self, request: RunRequest) -> dict[str, Any]:
        slot = self._slots.get()
        try:
            if self._ranks and slot:
                return self._ranks.submit(perform, request).result()
            return self._in_its_process(request, slot)
        finally:
            self._slots.put(slot)

    def _in_its_process(self, request: RunRequest, slot: int) -> dict[str, Any]:
        process = self._processes.pop(slot, None)
        process = process or ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), begin_worker)
        try:
            summary = process.submit(perform, request, slot).result()
            if summary["status"] == "finished" and not request.plugins:  # theirs may remember the last run
                self._processes[slot] = process
            return summary
        finally:
            if slot not in self._processes:
                process.shutdown()

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            process.shutdown()

    def interrupt(self) -> None:
        for process in multiprocessing.active_children():
            process.terminate()


def runs_that_fit(plan: Plan, backend: BackendName, cores: int) -> int:
    """On this machine at once: one for each GPU, or as its cores and memory allow."""
    if gpus := gpu_count(backend):
        return gpus
    needed = plan.field_bytes(plan.mesh.shape) + PROCESS_BYTES
    plan.require_memory(needed, available_memory(), "this machine")
    return max(1, min(cores, int(available_memory() / needed)))
