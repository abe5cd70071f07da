"""Fill the ghost cells around a block: from the boundary conditions, then from its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from frostfan_kernels.backends import Launch, Task
from frostfan_kernels.halo import End, Ghosts, fill_ghosts
from frostfan_kernels.history import copy
from frostfan_kernels.language import AXES, Box, Field, Layout, X, Y, Z

from .block import Block
from .communicator import Message

Walls = tuple[tuple[End | None, End | None], ...]
"""The low and the high end of each axis. Periodic sides need none."""
Reach = tuple[tuple[int, int], ...]
"""How many cells are wanted from the low and the high neighbour, along x and y."""

UNTOUCHED: Walls = ((None, None),) * 3
MIRRORED: Walls = ((End("even"), End("even")),) * 3
FOR_A_GRADIENT: Reach = ((1, 0), (1, 0))
_WRAPPED = (End("wrap"), End("wrap"))

_Piece = tuple[Field, Box]


@dataclass(frozen=True)
class Bounded:
    field: Field
    walls: Walls = UNTOUCHED
    reach: Reach | None = None
    """In place of the halo's own depth."""


def for_a_divergence(vector: Sequence[Bounded]) -> list[Bounded]:
    """Each part is wanted only on the block's high side across it."""
    return [replace(part, reach=((0, int(axis == X)), (0, int(axis == Y)))) for axis, part in enumerate(vector)]


class Halo:
    """Refreshes some fields together. Without `corners`, it serves stencils along the axes only."""

    def __init__(self, block: Block, fields: Sequence[Bounded], depth: int = 1, corners: bool = False) -> None:
        self._block = block
        self._fields = fields
        self._depth = depth
        self._corners = corners
        self.start: list[Task] = []
        self.finish: list[Task] = []
        covered = block.box
        for axis in (Z, X, Y):
            self.start += _fill_ends(block, fields, axis, self._with_open_faces(covered))
            if corners:
                filled = [0 if block.has_neighbour(axis, side) else block.halo_depth for side in (-1, 1)]
                covered = covered.grown(axis, *filled)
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

    def _exchange(self, covered: Box) -> None:
        block = self._block
        backend = self._block.backend
        steps = [step for step in product((-1, 0, 1), repeat=2) if any(step) and (self._corners or 0 in step)]
        outgoing: list[_Piece] = []
        incoming: list[_Piece] = []
        messages = []
        for tag, step in enumerate(steps):
            if (rank := block.partition.neighbour(block.comm.rank, step)) is not None:
                sent = _append(outgoing, self._pieces(covered, step, are_ghosts=False))
                received = _append(incoming, self._pieces(covered, step, are_ghosts=True))
                messages.append(Message(rank, tag, steps.index((-step[X], -step[Y])), sent, received))
        if not (outgoing or incoming):
            return
        send, receive = (backend.field(Layout.packed(_size(pieces) or 1, 1, 1)) for pieces in (outgoing, incoming))
        begin, wait = block.comm.channel(backend, send, receive, messages)
        packing = [backend.bind(copy([own], [packed]), packed.layout.box) for own, packed in _laid(outgoing, send)]
        unpacking = [backend.bind(copy([packed], [own]), packed.layout.box) for own, packed in _laid(incoming, receive)]
        self.start += [*backend.side_by_side(packing), begin]
        self.finish += [wait, *backend.side_by_side(unpacking)]

    def _pieces(self, covered: Box, step: tuple[int, ...], are_ghosts: bool) -> list[_Piece]:
        """Our ghosts toward that neighbour; or the cells of ours that are its ghosts."""
        pieces = []
        for bounded in self._fields:
            box = covered
            reach = bounded.reach or ((self._depth, self._depth),) * 2
            for axis in (axis for axis in (X, Y) if step[axis]):
                is_upward = (step[axis] > 0) == are_ghosts
                side = self._block.box.stop[axis] if step[axis] > 0 else 0
                depth = reach[axis][is_upward]
                box = box.with_range(axis, *((side, side + depth) if is_upward else (side - depth, side)))
            if box.size:
                pieces.append((bounded.field, box))
        return pieces


def wrapping(block: Block, field: Field, covered: Box) -> list[Task]:
    """Fill the ghosts beside a box along the periodic axes that are not cut, which takes no message."""
    return [launch for axis in (X, Y) for launch in _fill_ends(block, [Bounded(field)], axis, covered)]


def _fill_ends(block: Block, fields: Sequence[Bounded], axis: int, covered: Box) -> list[Launch]:
    past_end = tuple(block.box.stop[a] if a == axis else 0 for a in AXES)
    ghosts = []
    for bounded in fields:
        walls = _WRAPPED if axis != Z and block.partition.periodic[axis] else bounded.walls[axis]
        low, high = (None if block.has_neighbour(axis, side) else walls[side > 0] for side in (-1, 1))
        if high and isinstance(high.value, Field):
            high = replace(high, value=high.value.view_from(past_end))
        if low or high:
            ghosts.append(Ghosts(bounded.field, bounded.field.view_from(past_end), low, high))
    if not ghosts:
        return []
    return [block.backend.bind(fill_ghosts(axis, block.halo_depth, ghosts), covered.with_range(axis, 0, 1))]


def _size(pieces: Sequence[_Piece]) -> int:
    return sum(box.size for _, box in pieces)


def _append(pieces: list[_Piece], more: list[_Piece]) -> slice:
    """Gives their stretch of the buffer."""
    start = _size(pieces)
    pieces += more
    return slice(start, _size(pieces))


def _laid(pieces: Sequence[_Piece], buffer: Field) -> list[tuple[Field, Field]]:
    """Each piece as a view, and its place in the buffer."""
    return [
        (field.view_from(box.start), replace(buffer, layout=Layout.packed(*box.shape), origin=_size(pieces[:number])))
        for number, (field, box) in enumerate(pieces)
    ]
