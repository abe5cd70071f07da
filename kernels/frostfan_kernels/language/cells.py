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
    """One number per level of the column. Reads as 0 just below and above the box."""

    def __init__(self, number: int) -> None:
        self._number = number

    def __getitem__(self, cell: Cell) -> Value:
        if cell.moved_to(2, Index()) != Cell() or cell.k not in [Index(None, offset) for offset in (-1, 0, 1)]:
            raise KernelError("scratch holds this column only, and reaches one level up or down")
        return Result(Statement("recall", (), self._number, (cell.k,)))

    def __setitem__(self, cell: Cell, value: Number) -> None:
        if cell != Cell():
            raise KernelError("scratch is written at the current level only")
        recorder().write(Statement("keep", (as_value(value).number(),), self._number))


class Column:
    """A column of cells. Each `for` loop over it is recorded once and runs for every level."""

    def upward(self) -> Iterator[Cell]:
        return one_pass("upward")

    def downward(self) -> Iterator[Cell]:
        return one_pass("downward")

    def scratch(self) -> Scratch:
        recorder().scratch_columns += 1
        return Scratch(recorder().scratch_columns - 1)


def one_pass(order: Order) -> Iterator[Cell]:
    recorder().begin_pass()
    yield Cell()
    recorder().end_pass(order)
