"""Where a kernel is: a cell and its neighbours, or a column and the passes over it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from .program import Index, KernelError, Order, Reduction, Statement, recorder
from .values import Number, Result, Value, as_value


class Cell(NamedTuple):
    """A cell; for a field on faces, that cell's low face."""

    i: Index = Index()
    j: Index = Index()
    k: Index = Index()

    def shift(self, axis: int, cells: int) -> Cell:
        return self.moved_to(axis, Index(self[axis].base, self[axis].offset + cells))

    def next(self, axis: int) -> Cell:
        return self.shift(axis, 1)

    def previous(self, axis: int) -> Cell:
        return self.shift(axis, -1)

    def moved_to(self, axis: int, index: Index) -> Cell:
        return Cell(*(index if a == axis else self[a] for a in range(3)))

    def add_to(self, name: str, value: Number) -> None:
        """Sum the value over the launch's box, in double precision."""
        _reduce(name, "sum", value)

    def keep_max(self, name: str, value: Number) -> None:
        """Keep the largest value in the launch's box."""
        _reduce(name, "max", value)


def _reduce(name: str, kind: Literal["sum", "max"], value: Number) -> None:
    reductions = recorder().reductions
    if any(reduction.name == name for reduction in reductions):
        raise KernelError(f"two reductions are named {name}")
    reductions.append(Reduction(name, kind))
    recorder().compute(Statement("reduce", (as_value(value).number(),), len(reductions) - 1))


class Scratch:
    """One number per level of the column, which a later pass may read at the same level."""

    def __init__(self, number: int) -> None:
        self._number = number

    def __getitem__(self, cell: Cell) -> Value:
        return Result(Statement("recall", (), self._at(cell)))

    def __setitem__(self, cell: Cell, value: Number) -> None:
        recorder().write(Statement("keep", (as_value(value).number(),), self._at(cell)))

    def _at(self, cell: Cell) -> int:
        if cell != Cell():
            raise KernelError("scratch is used at the current cell only; column.carry() reaches the next level")
        return self._number


class Carry:
    """A number handed from each level to the next within a pass. It starts at 0."""

    def __init__(self, number: int) -> None:
        self._number = number

    @property
    def last(self) -> Value:
        return Result(Statement("carried", (), self._number))

    def keep(self, value: Number) -> None:
        """Only after this level has read `last`."""
        recorder().write(Statement("carry", (as_value(value).number(),), self._number))


class Column:
    """A column of cells. Each `for` loop over it is recorded once and runs for every level."""

    def upward(self) -> Iterator[Cell]:
        return one_pass("upward")

    def downward(self) -> Iterator[Cell]:
        return one_pass("downward")

    def carry(self) -> Carry:
        recorder().carries += 1
        return Carry(recorder().carries - 1)

    def scratch(self) -> Scratch:
        recorder().scratch_columns += 1
        return Scratch(recorder().scratch_columns - 1)


def one_pass(order: Order) -> Iterator[Cell]:
    recorder().begin_pass()
    yield Cell()
    recorder().end_pass(order)
