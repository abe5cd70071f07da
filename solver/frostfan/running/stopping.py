"""Decide, between steps and on all ranks alike, when to checkpoint and when to stop early."""

import math
import os
import signal
import threading
import time
from types import FrameType
from typing import Any, Self

import numpy as np

from ..parallel.communicator import Communicator

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGINT", "SIGUSR1", "SIGUSR2") if hasattr(signal, name)]
_SLURM_MARGIN = 30.0  # s


class StopMonitor:
    """While entered, signals only set a flag. A second Ctrl-C ends a lone process at once."""

    def __init__(self, comm: Communicator, wall_time: float | None, checkpoint_every: float) -> None:
        self._comm = comm
        self._checkpoint_every = checkpoint_every
        self._signal = 0
        self._handlers: dict[int, Any] = {}
        now = time.monotonic()
        slurm_end = os.environ.get("SLURM_JOB_END_TIME", "")
        self._deadline = math.inf if wall_time is None else now + wall_time
        if slurm_end.isdecimal() and int(slurm_end) > time.time():
            self._deadline = min(self._deadline, now + int(slurm_end) - time.time() - _SLURM_MARGIN)
        self._last_look = self._last_checkpoint = now
        self._time_to_stop = 1.0

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._handlers = {number: signal.signal(number, self._note) for number in _SIGNALS}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _note(self, number: int, _: FrameType | None) -> None:
        if number == self._signal == signal.SIGINT and self._comm.size == 1:
            raise KeyboardInterrupt
        self._signal = number

    def begin(self, cells: int) -> None:
        self._last_look = time.monotonic()
        self._time_to_stop = 1.0 + cells * 1e-6  # a checkpoint of 44 bytes a cell, on a slow disk

    def look(self, writing_failed: bool) -> tuple[str | None, bool]:
        """Why to stop now, if at all; and whether a regular checkpoint is due."""
        now = time.monotonic()
        out_of_time = now + 3 * (now - self._last_look) + self._time_to_stop >= self._deadline
        due = now - self._last_checkpoint >= self._checkpoint_every
        flags = np.array([self._signal, out_of_time, writing_failed, due], np.int64)
        number, out_of_time, writing_failed, due = self._comm.stack(flags).max(axis=0).tolist()
        self._last_look = now
        if due:
            self._last_checkpoint = now
        if number:
            return signal.Signals(number).name, False
        return "the wall-time limit" if out_of_time else "a failed write" if writing_failed else None, bool(due)
