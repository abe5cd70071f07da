"""Ghost cells at the ends of one axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .language import Cell, Field, Sampled, Scalar, per_cell, where


@dataclass(frozen=True)
class End:
    """How a field continues past one end of an axis.

    even: mirrored. odd: mirrored about `value`. normal: a velocity through the wall, so 0 on it.
    wrap: from the other end. given: `value`. through: a velocity through an open side, whose own face is left alone.
    Where a given end has `is_entered`, it is even while that is 0.
    """

    kind: Literal["even", "odd", "normal", "wrap", "given", "through"]
    value: Sampled | None = None
    is_entered: Scalar | None = None


@dataclass(frozen=True)
class Ghosts:
    field: Field
    past_end: Field  # a view whose index 0 is just past the high end
    low: End | None
    high: End | None


@per_cell
def fill_ghosts(cell: Cell, axis: int, halo_depth: int, fields: Sequence[Ghosts]) -> None:
    """Runs over the layer of index 0. Nearer ghosts go first: a one-cell axis mirrors them again."""

    def at(index: int) -> Cell:
        return cell.shift(axis, index)

    for ghosts in fields:
        for depth in range(halo_depth):
            ends = (
                (ghosts.low, ghosts.field, ghosts.past_end, -1 - depth, -depth),
                (ghosts.high, ghosts.past_end, ghosts.field, depth, depth),
            )
            for end, field, opposite, ghost, ghost_face in ends:
                match end:
                    case End("wrap"):
                        field[at(ghost)] = opposite[at(ghost)]
                    case End("even"):
                        field[at(ghost)] = field[at(-1 - ghost)]
                    case End("odd", Scalar() as value):
                        field[at(ghost)] = 2.0 * value - field[at(-1 - ghost)]
                    case End("normal"):
                        field[at(ghost_face)] = -field[at(-ghost_face)] if depth else 0.0
                    case End("given", given, Scalar() as is_entered) if given is not None:
                        field[at(ghost)] = where(is_entered > 0.0, given[at(ghost)], field[at(-1 - ghost)])
                    case End("given", given) if given is not None:
                        field[at(ghost)] = given[at(ghost)]
                    case End("through") if depth:
                        field[at(ghost_face)] = field[at(0)]
