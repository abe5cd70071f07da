"""What every backend offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ..language import PADDING, Box, Call, Field, IndexLine, Layout, Line
from ..language.program import Reduction

Array: TypeAlias = NDArray[Any]
Task: TypeAlias = Callable[[], object]


class Launch(ABC):
    """A kernel bound to its arguments and its box. Calling it runs it."""

    def __init__(self, call: Call, box: Box) -> None:
        self.call = call
        self.box = box

    @abstractmethod
    def __call__(self) -> None: ...

    @abstractmethod
    def totals(self) -> Array:
        """The kernel's reductions from its last run, in the program's order."""


class Chain:
    """Tasks that run in order, with neighbouring launches fused as the backend sees fit."""

    def __init__(self, tasks: list[Task], fuse: Callable[[list[Any]], list[Task]]) -> None:
        self.tasks = tasks
        self._fused: list[Task] = []
        for are_launches, group in groupby(tasks, lambda task: isinstance(task, Launch)):
            run = list(group)
            self._fused += fuse(run) if are_launches else run

    def __call__(self) -> None:
        for task in self._fused:
            task()


class Staging:
    """Memory through which another library reads or fills some storage. On the CPU, the storage itself."""

    def __init__(self, buffer: Any) -> None:
        self.buffer = buffer

    def after_kernels(self) -> None:
        """Make the buffer hold what the kernels so far have written."""

    def before_kernels(self) -> None:
        """Make later kernels see what the buffer now holds."""


class Backend(ABC):
    name: str
    few_cells: int
    """Work on fewer cells than this takes less time than the launches and messages that would share it out."""

    def __init__(self, dtype: DTypeLike) -> None:
        self.dtype: np.dtype[Any] = np.dtype(dtype)

    @abstractmethod
    def zeros(self, length: int, dtype: DTypeLike) -> Any:
        """Flat storage in the backend's memory."""

    @abstractmethod
    def upload(self, storage: Any, values: Array) -> None:
        """Fill flat storage from a host array of the same length and type."""

    @abstractmethod
    def bind(self, call: Call, box: Box) -> Launch:
        """Compile the kernel if need be, and fix its arguments and box."""

    @abstractmethod
    def read(self, field: Field, box: Box | None = None) -> Array:
        """A host copy of a box of the field, indexed [z, y, x]."""

    @abstractmethod
    def write(self, field: Field, values: ArrayLike, box: Box | None = None) -> None:
        """Set a box of the field from host values that broadcast to [z, y, x]."""

    @abstractmethod
    def fuse(self, launches: list[Any]) -> list[Task]:
        """Tasks that do the same as the launches, with less overhead."""

    def side_by_side(self, launches: list[Any]) -> list[Task]:
        """Tasks that do the same as these launches without reductions, of which none needs another's result."""
        return list(launches)

    def totals(self, launches: Sequence[Any]) -> list[Array]:
        """Those of each launch, for one wait."""
        return [launch.totals() for launch in launches]

    def submit(self) -> None:  # noqa: B027
        """Set going any launches that are held back. Whatever reads or writes their memory does that by itself."""

    def staging(self, storage: Any, on_device: bool = False) -> Staging:
        return Staging(storage)

    def chain(self, tasks: Iterable[Task]) -> Chain:
        flat = [inner for task in tasks for inner in (task.tasks if isinstance(task, Chain) else [task])]
        return Chain(flat, self.fuse)

    def field(self, layout: Layout) -> Field:
        return Field(self.zeros(layout.length, self.dtype), layout, layout.origin)

    def line(self, axis: int, values: ArrayLike, halo: int = PADDING) -> Line:
        """A line from values that start `halo` cells before index 0."""
        return Line(self.stored(np.asarray(values, self.dtype)), axis, halo)

    def index_line(self, axis: int, indices: ArrayLike, max_step: int = 0, halo: int = 0) -> IndexLine:
        values = np.asarray(indices, np.int32)
        steps = np.diff(values)
        if max_step and ((steps < 0) | (steps > max_step)).any():
            raise ValueError(f"indices must rise by 0 to {max_step} a cell")
        return IndexLine(self.stored(values), axis, max_step, halo)

    def stored(self, values: Array) -> Any:
        """New flat storage with these values."""
        storage = self.zeros(len(values), values.dtype)
        self.upload(storage, np.ascontiguousarray(values))
        return storage


def combine_totals(reductions: Sequence[Reduction], parts: Array) -> Array:
    """Reduce one row of totals per part (rows, blocks or ranks) to a single row, in a fixed order."""
    is_sum = [reduction.kind == "sum" for reduction in reductions]
    with np.errstate(invalid="ignore", over="ignore"):  # a failing run is reported by its caller
        return np.asarray(np.where(is_sum, parts.sum(axis=0), parts.max(axis=0, initial=-np.inf)))
