"""Kernels that carry fields from one time step to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

from .language import Cell, Field, Scalar, per_cell


@dataclass(frozen=True)
class Stepped:
    """A field under backward differences, which solve value + τ · tendency(value) = rhs."""

    value: Field
    old: Field  # at the start of the step
    rhs: Field


@per_cell
def begin_step(
    cell: Cell,
    fields: Sequence[Stepped],
    pressure: Field,
    old_pressure: Field,
    guess_share: Scalar,
    history_share: Scalar,
) -> None:
    """Shift the time levels, and guess the new values by extrapolation."""
    now = pressure[cell]
    pressure[cell] = now + guess_share * (now - old_pressure[cell])
    old_pressure[cell] = now
    for field in fields:
        value = field.value[cell]
        change = value - field.old[cell]
        field.old[cell] = value
        field.value[cell] = value + guess_share * change
        field.rhs[cell] = value + history_share * change


@per_cell
def copy(cell: Cell, sources: Sequence[Field], targets: Sequence[Field]) -> None:
    for source, target in zip(sources, targets, strict=True):
        target[cell] = source[cell]


@per_cell
def clear(cell: Cell, fields: Sequence[Field]) -> None:
    for field in fields:
        field[cell] = 0.0


@per_cell
def add(cell: Cell, changes: Sequence[Field], targets: Sequence[Field]) -> None:
    for change, target in zip(changes, targets, strict=True):
        target[cell] = target[cell] + change[cell]
