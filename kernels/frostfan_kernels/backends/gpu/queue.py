"""Hold launches back until their results are wanted, and then start them all as one CUDA graph.

A graph freezes its kernels' arguments. So kernels read their scalars from device memory, where
each launch has its own, with the values that they had when it was asked for.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np

from ...language import Scalar

_MOST_SCALARS = 4096
_MOST_GRAPHS = 2048  # a step on many ranks has about a hundred


class Work(ABC):
    """One kernel, with all its arguments fixed but its scalars. Calling it puts it in the queue."""

    _serials = count()

    def __init__(self, queue: "Queue", scalars: Sequence[Scalar]) -> None:
        self._queue = queue
        self.scalars = scalars
        self.serial = next(Work._serials)

    def __call__(self) -> None:
        self._queue.add(self)

    @abstractmethod
    def start(self, scalars: Any) -> None:
        """Launch it on the current stream, with its scalars' values at the start of this device array."""


class Queue:
    """All work runs on the default stream. A second stream serves only to record graphs, which that one cannot."""

    def __init__(self, cupy: Any, dtype: np.dtype[Any]) -> None:
        self._on_device = cupy.zeros(_MOST_SCALARS + 1, dtype)
        self._recording = cupy.cuda.Stream(non_blocking=True)
        self._waiting: list[Work] = []
        self._values: list[float] = []
        self._seen: set[tuple[int, ...]] = set()
        # With each graph its work, which keeps alive the memory that the graph points to.
        self._graphs: dict[tuple[int, ...], tuple[Any, list[Work]]] = {}

    def add(self, work: Work) -> None:
        if len(self._values) + len(work.scalars) > _MOST_SCALARS:
            self.submit()
        self._waiting.append(work)
        self._values += [scalar.value for scalar in work.scalars]

    def submit(self) -> None:
        """A sequence becomes a graph when it comes a second time, as most of those in setting up never do."""
        waiting = self._waiting
        values = self._values
        self._waiting = []
        self._values = []
        if values:
            with np.errstate(over="ignore"):  # a failing run is reported by its caller
                self._on_device[: len(values)].set(np.array(values, self._on_device.dtype))
        if len(self._seen) > _MOST_GRAPHS:
            self._seen.clear()
            self._graphs.clear()
        key = tuple(work.serial for work in waiting)
        if key in self._seen:
            self._graph(key, waiting).launch()
            return
        self._start(waiting)
        if len(waiting) > 1:
            self._seen.add(key)

    def _graph(self, key: tuple[int, ...], sequence: list[Work]) -> Any:
        if key not in self._graphs:
            with self._recording:
                self._recording.begin_capture()
                self._start(sequence)
                self._graphs[key] = self._recording.end_capture(), sequence
        return self._graphs[key][0]

    def _start(self, sequence: list[Work]) -> None:
        first = 0
        for work in sequence:
            work.start(self._on_device[first:])
            first += len(work.scalars)
