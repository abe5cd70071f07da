"""Where a study's runs go: to processes on this machine, to other MPI ranks, or to a Slurm array."""

import logging
import multiprocessing
import os
import queue
import time
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from frostfan_kernels.backends.gpu import GpuBackend

from ..case.schema import Case
from ..errors import FrostfanError, InputError
from ..parallel.joining import joined_team
from ..parallel.team import Team
from ..process import begin_worker
from ..registry import load_plugins
from ..running.backends import BackendName, choose_backend
from ..running.options import Options
from ..running.plan import PROCESS_BYTES, Plan, available_memory
from ..running.run import run_on


@dataclass(frozen=True)
class Errand:
    case: Case
    folder: Path
    options: Options
    deadline: float | None = None  # on the wall clock
    plugins: tuple[Path, ...] = ()


def perform(errand: Errand, gpu: int | None = None) -> dict[str, Any]:
    """Gives the summary, or else the failure in its form."""
    alone, ranks = Team(), joined_team()
    alone.rank_on_node = gpu if gpu is not None else ranks.rank_on_node if ranks else 0
    options = replace(errand.options, wall_time=errand.deadline and errand.deadline - time.time())
    logging.getLogger("frostfan").setLevel(logging.ERROR)
    try:
        load_plugins(errand.plugins)
        return run_on(alone, errand.case, errand.folder, options).summary
    except (FrostfanError, MemoryError, OSError) as error:
        return {"status": "failed", "message": str(error) or "Out of memory."}


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> Any: ...

    def cancel(self) -> Any: ...


class Workers:
    """The ranks of an MPI executor."""

    renews = False
    """Whether a run that stopped early is sent again, as when it met a job's time limit."""

    def __init__(self, executor: Executor, count: int) -> None:
        self._executor, self.count = executor, count

    def start(self, errands: Sequence[Errand]) -> Sequence[Pending]:
        return [self._executor.submit(perform, errand) for errand in errands]

    def interrupt(self) -> None:
        """Ask the runs in hand to save a checkpoint and stop. A launcher does that itself."""


class LocalWorkers(Workers):
    """Each run has a process of its own, so that a crash costs no other run."""

    def __init__(self, count: int) -> None:
        super().__init__(ThreadPoolExecutor(count), count)
        self._slots: queue.Queue[int] = queue.Queue()
        for slot in range(count):
            self._slots.put(slot)

    def start(self, errands: Sequence[Errand]) -> Sequence[Pending]:
        return [self._executor.submit(self._in_a_process, errand) for errand in errands]

    def _in_a_process(self, errand: Errand) -> dict[str, Any]:
        slot = self._slots.get()
        try:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), begin_worker) as process:
                return process.submit(perform, errand, slot).result()
        finally:
            self._slots.put(slot)

    def interrupt(self) -> None:
        for process in multiprocessing.active_children():
            process.terminate()


class SlurmWorkers(Workers):
    renews = True

    def __init__(self, logs: Path, count: int, **parameters: Any) -> None:
        self._logs, self.count, self._parameters = logs, count, parameters

    def start(self, errands: Sequence[Errand]) -> Sequence[Pending]:
        import submitit

        # submitit reads % in a path as a pattern of Slurm's.
        if "%" in str(self._logs):
            raise InputError(f"{self._logs.parent}: Slurm cannot take a % in a path. Choose another folder with -o.")
        try:
            executor = submitit.SlurmExecutor(self._logs)
            executor.update_parameters(job_name="frostfan", array_parallelism=self.count, **self._parameters)
            where_slurm_is = {name: value for name, value in os.environ.items() if name.startswith("SLURM_CONF")}
            with submitit.helpers.clean_env():  # or a study inside a job would pass that job's shape on
                os.environ.update(where_slurm_is)
                return list(executor.map_array(perform, errands))
        except (RuntimeError, submitit.core.utils.FailedSubmissionError) as error:
            raise InputError(f"Slurm refused the study: {error}\nChange the options, or leave out --slurm.") from None


def runs_that_fit(plan: Plan, backend: BackendName, cores: int) -> int:
    """On this machine at once: one for each GPU, or as its cores and memory allow."""
    chosen, _ = choose_backend(backend, "single", 1, Team())
    if isinstance(chosen, GpuBackend):
        return chosen.device_count
    needed = plan.field_bytes(plan.mesh.shape) + PROCESS_BYTES
    plan.require_memory(needed, available_memory(), "this machine")
    return max(1, min(cores, int(available_memory() / needed)))
