"""The two ways in which physics joins an equation's own kernel, at no cost in memory traffic."""

from collections.abc import Sequence
from typing import Protocol

from .language import Cell, Number, Value, total


class Force(Protocol):
    """An acceleration that is evaluated anew in every iteration, such as buoyancy."""

    def acceleration(self, face: Cell, axis: int) -> Number:
        """In m/s²; a plain 0.0 on axes where it does not act."""


class Sink(Protocol):
    """An implicit source, rate · (target − value), such as drag or a wall's heat."""

    def rate(self, cell: Cell) -> Value:
        """In 1/s, at the cell's centre; never negative."""

    def gain(self, cell: Cell, value: Value, axis: int | None) -> Number:
        """The source for a scalar (no axis), or for a velocity component on its face."""


def total_rate(sinks: Sequence[Sink], cell: Cell) -> Number:
    return total(sink.rate(cell) for sink in sinks) if sinks else 0.0
