"""One rank's part of the mesh: its fields, and kernels launched over it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array, Backend, Chain, Launch, Task
from frostfan_kernels.language import PADDING, Box, Call, Field, Layout, Line, Scalar, X, Y, Z

from .communicator import Communicator
from .totals import Tally, Totals

SHALLOWEST_HALO = 2  # multigrid works on this many of a neighbour's columns
_VECTOR = 16  # cells along x


@dataclass(frozen=True)
class Partition:
    """Where the mesh is cut along x and y, ends included. z is never cut. Ranks run along x first."""

    cuts: tuple[tuple[int, ...], ...]
    layers: int
    periodic: tuple[bool, ...]
    halo_depth: int = SHALLOWEST_HALO

    @staticmethod
    def even(shape: Sequence[int], periodic: Sequence[bool], counts: Sequence[int] = (1, 1)) -> "Partition":
        cuts = tuple(tuple(shape[axis] * n // counts[axis] for n in range(counts[axis] + 1)) for axis in (X, Y))
        return Partition(cuts, shape[2], tuple(periodic))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cuts[X][-1], self.cuts[Y][-1], self.layers

    @property
    def counts(self) -> tuple[int, int]:
        return len(self.cuts[X]) - 1, len(self.cuts[Y]) - 1

    def box(self, rank: int) -> Box:
        """A rank's cells, in the mesh's own indices."""
        row, column = divmod(rank, self.counts[X])
        x, y = self.cuts
        return Box((x[column], y[row], 0), (x[column + 1], y[row + 1], self.layers))

    def neighbour(self, rank: int, step: Sequence[int]) -> int | None:
        """The rank one step away; None past a wall, and along an axis that is not cut."""
        place = list(divmod(rank, self.counts[X]))[::-1]
        for axis in (X, Y):
            if step[axis]:
                place[axis] += step[axis]
                if self.counts[axis] == 1 or not (self.periodic[axis] or 0 <= place[axis] < self.counts[axis]):
                    return None
                place[axis] %= self.counts[axis]
        return place[Y] * self.counts[X] + place[X]


class Refresh(Protocol):
    """Brings halos up to date in two halves, between which work that needs none of them may run."""

    start: list[Task]
    finish: list[Task]

    def __call__(self) -> None: ...


class Unoverlapped:
    """Tasks that must all be done before any kernel that follows, as a refresh."""

    def __init__(self, backend: Backend, tasks: list[Task]) -> None:
        self.start = tasks
        self.finish = list[Task]()
        self._whole = backend.chain(tasks)

    def __call__(self) -> None:
        self._whole()


class Operation(Chain):
    """A kernel over a block, with the halo refresh that it needs."""

    def __init__(self, block: "Block", tasks: list[Task], launches: list[Launch]) -> None:
        super().__init__(tasks, block.backend.fuse)
        self._tally = block.tally
        self.launches = launches
        self._asked: Totals | None = None

    def totals(self) -> Totals:
        """The kernel's reductions from its last run. Every rank must ask, and look before it runs again."""
        self._asked = self._tally.ask(self.launches)
        return self._asked

    def measure_later(self) -> Totals:
        """Run it, and leave its totals to be fetched with the next that are looked at."""
        if self._asked is not None:
            self._asked.fetched()
        self()
        return self.totals()

    def measure(self) -> dict[str, float]:
        return dict(self.measure_later())


class Block:
    """Indices in kernels count from the block's own corner."""

    def __init__(self, backend: Backend, comm: Communicator, partition: Partition) -> None:
        self.backend = backend
        self.comm = comm
        self.partition = partition
        self.halo_depth = partition.halo_depth
        self.tally = Tally(backend, comm)
        self.extent = partition.box(comm.rank)
        self.box = Box.of_shape(*self.extent.shape)
        self.layout = Layout.with_halos(self.box, self.halo_depth)
        self.plane_layout = Layout.with_halos(self.box, self.halo_depth, plane=True)

    def field(self) -> Field:
        return self.backend.field(self.layout)

    def vector(self) -> tuple[Field, ...]:
        return self.field(), self.field(), self.field()

    def plane(self) -> Field:
        return self.backend.field(self.plane_layout)

    def line(self, axis: int, padded_values: ArrayLike) -> Line:
        """This block's part of values along the whole axis, ghost cells included."""
        return self.backend.line(axis, np.asarray(padded_values)[self._padded_span(axis)])

    def _padded_span(self, axis: int) -> slice:
        return slice(self.extent.start[axis], self.extent.stop[axis] + 2 * PADDING)

    def own_columns(self, whole: Array) -> Array:
        """This block's part of a map [y, x] of the mesh, ghost cells included."""
        for axis in (X, Y):
            places = np.arange(self.partition.shape[axis])
            if self.partition.periodic[axis]:
                places = np.pad(places, PADDING, "wrap")
            else:
                places = np.pad(places, PADDING, "symmetric")
            whole = np.take(whole, places[self._padded_span(axis)], axis=1 - axis)
        return whole

    def filled(self, padded_values: Array) -> Field:
        """A field from this block's values, ghost cells included; or from a map of them, a plane."""
        field = self.field() if padded_values.ndim == 3 else self.plane()
        self.refill(field, padded_values)
        return field

    def refill(self, target: Field | Line, padded_values: Array) -> None:
        """With new values, such as `filled` or `line` took."""
        if isinstance(target, Line):
            own = padded_values[self._padded_span(target.axis)]
            self.backend.upload(target.storage, np.ascontiguousarray(own, self.backend.dtype))
            return
        box = target.layout.box
        for axis in range(padded_values.ndim):
            box = box.grown(axis, self.halo_depth, self.halo_depth)
        self.backend.write(target, padded_values[(self._within_halo,) * padded_values.ndim], box)

    @property
    def _within_halo(self) -> slice:
        surplus = PADDING - self.halo_depth
        return slice(surplus, -surplus or None)

    def profile(self, padded_values: Array) -> Field:
        """Values along z, ghost cells included, as a field of one row that is seen from every y."""
        depth = self.halo_depth
        row = self.backend.field(Layout.with_halos(self.box.with_range(Y, 0, 1), depth))
        box = row.layout.box.grown(X, depth, depth).grown(Z, depth, depth)
        self.backend.write(row, padded_values[self._within_halo, None, None], box)
        return replace(row, layout=replace(row.layout, stride_y=0))

    def uniform_or_plane(self, values: Array | float) -> Scalar | Field:
        """From one number, or a map [y, x] of the mesh."""
        return self.filled(self.own_columns(np.asarray(values))) if np.ndim(values) else Scalar(float(values))

    def own_part(self, cells: Box) -> Box:
        """The part of a box of the mesh that lies here, in this block's indices."""
        return (cells & self.extent).shifted(tuple(-start for start in self.extent.start))

    def has_neighbour(self, axis: int, side: int) -> bool:
        step = [side if a == axis else 0 for a in (X, Y)]
        return any(step) and self.partition.neighbour(self.comm.rank, step) is not None

    def with_ghosts(self, low: int, high: int) -> Box:
        """Its box, with this many of its neighbours' cells below and above."""
        box = self.box
        for axis in (X, Y):
            below = low if self.has_neighbour(axis, -1) else 0
            above = high if self.has_neighbour(axis, 1) else 0
            box = box.grown(axis, below, above)
        return box

    def bind(self, call: Call, box: Box | None = None, after: Refresh | None = None) -> Operation:
        """With `after`, the interior is computed while the halos travel, and the rim once they are in."""
        box = box or self.box
        interior, rim = self._split(box) if after and after.finish else ([box], [])
        early, late = ([self.backend.bind(call, part) for part in parts] for parts in (interior, rim))
        start, finish = (after.start, after.finish) if after else ([], [])
        rim_tasks = late if call.program.reductions else self.backend.side_by_side(late)
        return Operation(self, [*start, *early, *finish, *rim_tasks], early + late)

    def _split(self, box: Box) -> tuple[list[Box], list[Box]]:
        interior = box
        rim = []
        for axis in (Y, X):
            start = interior.start[axis]
            stop = interior.stop[axis]
            width = _VECTOR if axis == X else self.halo_depth
            if self.has_neighbour(axis, -1):
                rim.append(interior.with_range(axis, start, start + width))
                start += width
            if self.has_neighbour(axis, 1):
                edge = (stop - self.halo_depth) // width * width if axis == X else stop - width
                rim.append(interior.with_range(axis, edge, stop))
                stop = edge
            interior = interior.with_range(axis, start, stop)
        return ([interior], rim) if interior.size >= self.backend.few_cells else ([], [box])
