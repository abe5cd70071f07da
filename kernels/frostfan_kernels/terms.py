"""The two ways in which physics joins an equation's own kernel, at no cost in memory traffic."""

from collections.abc import Sequence
from typing import Protocol

from .language import Cell, Number, Value, total


class Force(Protocol):
    """An acceleration that is evaluated anew in every iteration, such as buoyancy."""

    def acceleration(self, face: Cell, axis: int) -> Number:
        """In m/s²; a plain 0.0 on axes where it does not act."""


class Sink(Protocol):
    """A source that is linear in the value, and so implicit: drag, a wall's heat, a heater."""

    def rate(self, point: Cell, component: int | None) -> Number:
        """−d(gain)/d(value), in 1/s and never negative; on a velocity component's face, or else at the centre."""

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        """What it adds to the value each second."""


def total_rate(sinks: Sequence[Sink], point: Cell, component: int | None = None) -> Value:
    return total(sink.rate(point, component) for sink in sinks)


def total_gain(sinks: Sequence[Sink], point: Cell, value: Value, component: int | None = None) -> Value:
    return total(sink.gain(point, value, component) for sink in sinks)
