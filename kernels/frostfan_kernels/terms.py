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

    def rate(self, point: Cell, component: int | None) -> Number:
        """In 1/s and never negative, on a velocity component's face or else at the cell's centre."""

    def target(self, point: Cell) -> Number: ...


def total_rate(sinks: Sequence[Sink], point: Cell, component: int | None = None) -> Value:
    return total(sink.rate(point, component) for sink in sinks)


def total_gain(sinks: Sequence[Sink], point: Cell, value: Value, component: int | None = None) -> Value:
    return total(sink.rate(point, component) * (sink.target(point) - value) for sink in sinks)
