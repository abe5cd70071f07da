"""Fill the ghost cells around a block: from the boundary conditions, then from its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from frostfan_kernels.backends import Task
from frostfan_kernels.halo import End, Ghosts, fill_ghosts
from frostfan_kernels.history import copy
from frostfan_kernels.language import AXES, HALO, Box, Field, Layout, X, Y, Z

from .block import Block
from .team import Message

Walls = tuple[tuple[End | None, End | None], ...]
"""The low and the high end of each axis. Periodic sides need none."""

UNTOUCHED: Walls = ((None, None),) * 3
MIRRORED: Walls = ((End("even"), End("even")),) * 3


@dataclass(frozen=True)
class Bounded:
    field: Field
    walls: Walls = UNTOUCHED


class Halo:
    """Refreshes some fields together. Without `corners`, it serves stencils along the axes only."""

    def __init__(self, block: Block, fields: Sequence[Bounded], depth: int = 1, corners: bool = False) -> None:
        self._block, self._fields, self._depth, self._corners = block, fields, depth, corners
        self.start: list[Task] = []
        self.finish: list[Task] = []
        covered = block.box
        for axis in (Z, X, Y):
            self._fill_ends(axis, self._with_open_faces(covered))
            if corners:
                covered = covered.grown(axis, *(0 if block.has_neighbour(axis, side) else HALO for side in (-1, 1)))
        self._exchange(covered)
        self._whole = block.backend.chain([*self.start, *self.finish])

    def __call__(self) -> None:
        self._whole()

    def _with_open_faces(self, covered: Box) -> Box:
        """The faces of a high open side lie in the first ghost cells, and need ghosts of their own."""
        for axis in (X, Y):
            is_open = any(End("through") == bounded.walls[axis][1] for bounded in self._fields)
            if is_open and not self._block.has_neighbour(axis, 1) and covered.stop[axis] == self._block.box.stop[axis]:
                covered = covered.grown(axis, 0, 1)
        return covered

    def _fill_ends(self, axis: int, covered: Box) -> None:
        block, ghosts = self._block, []
        past_end = tuple(block.box.stop[a] if a == axis else 0 for a in AXES)
        for bounded in self._fields:
            walls = (End("wrap"),) * 2 if axis != Z and block.partition.periodic[axis] else bounded.walls[axis]
            low, high = (None if block.has_neighbour(axis, side) else walls[side > 0] for side in (-1, 1))
            if high and isinstance(high.value, Field):
                high = replace(high, value=high.value.view_from(past_end))
            if low or high:
                ghosts.append(Ghosts(bounded.field, bounded.field.view_from(past_end), low, high))
        if ghosts:
            self.start.append(block.backend.bind(fill_ghosts(axis, ghosts), covered.with_range(axis, 0, 1)))

    def _exchange(self, covered: Box) -> None:
        block, backend = self._block, self._block.backend
        steps = [step for step in product((-1, 0, 1), repeat=2) if any(step) and (self._corners or 0 in step)]
        messages, edges, length = [], [], 0
        for tag, step in enumerate(steps):
            rank = block.partition.neighbour(block.team.rank, step)
            if rank is not None:
                edges.append((self._edge(covered, step), step))
                size = edges[-1][0].size * len(self._fields)
                messages.append(Message(rank, tag, steps.index((-step[X], -step[Y])), length, length + size))
                length += size
        if not messages:
            return
        send, receive = (backend.field(Layout.packed(length, 1, 1)) for _ in range(2))
        begin, wait = block.team.channel(backend, send, receive, messages)
        self.finish.append(wait)
        for message, (edge, step) in zip(messages, edges, strict=True):
            layout, beyond = Layout.packed(*edge.shape), edge.shifted((step[X] * self._depth, step[Y] * self._depth, 0))
            starts = range(message.start, message.stop, edge.size)
            packed, arrived = ([replace(b, layout=layout, origin=n) for n in starts] for b in (send, receive))
            inside, outside = ([f.field.view_from(box.start) for f in self._fields] for box in (edge, beyond))
            self.start.append(backend.bind(copy(inside, packed), layout.box))
            self.finish.append(backend.bind(copy(arrived, outside), layout.box))
        self.start.append(begin)

    def _edge(self, covered: Box, step: tuple[int, ...]) -> Box:
        for axis in (X, Y):
            if step[axis]:
                start = 0 if step[axis] < 0 else self._block.box.stop[axis] - self._depth
                covered = covered.with_range(axis, start, start + self._depth)
        return covered
