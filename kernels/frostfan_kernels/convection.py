"""Convection schemes: the value that the flow carries between the points `face` − 1 and `face`."""

from collections.abc import Callable
from dataclasses import dataclass

from .grid import Readable
from .language import Cell, Field, Value, total, where

Interpolation = Callable[[Readable, Cell, int, Value], Value]
"""Of a field, a face, the axis across it, and the speed through it."""


def third_order_upwind(field: Readable, face: Cell, axis: int, speed: Value) -> Value:
    """The κ = 1/3 scheme (van Leer 1985)."""
    far_low, low, high, far_high = (field[face.shift(axis, n)] for n in (-2, -1, 0, 1))
    forward = speed > 0.0
    upwind = where(forward, low, high)
    downwind = where(forward, high, low)
    return (5 / 6) * upwind + (1 / 3) * downwind - (1 / 6) * where(forward, far_low, far_high)


def fifth_order_upwind(field: Readable, face: Cell, axis: int, speed: Value) -> Value:
    """From three points upstream and two downstream (Wicker and Skamarock 2002)."""
    forward = speed > 0.0
    weights = {-3: 2, -2: -13, -1: 47, 0: 27, 1: -3}  # in sixtieths, by offset, for flow along the axis
    return total(
        (weight / 60) * where(forward, field[face.shift(axis, offset)], field[face.shift(axis, -1 - offset)])
        for offset, weight in weights.items()
    )


def van_leer(field: Readable, face: Cell, axis: int, speed: Value) -> Value:
    """The upwind value plus half the harmonic mean of its two slopes (van Leer 1974)."""
    far_low, low, high, far_high = (field[face.shift(axis, n)] for n in (-2, -1, 0, 1))
    forward = speed > 0.0
    step = high - low
    other = where(forward, low - far_low, far_high - high)
    product = other * step
    half_slope = where(product > 0.0, product / (other + step), 0.0)
    return where(forward, low + half_slope, high - half_slope)


@dataclass(frozen=True)
class _Departure:
    field: Readable
    background: Field

    def __getitem__(self, cell: Cell) -> Value:
        return self.field[cell] - self.background[cell]


def about_a_background(
    scheme: Interpolation, background: Field, field: Readable, face: Cell, axis: int, speed: Value
) -> Value:
    """Where the field is close to its background, only the departure from that is taken upwind.

    Sloping layers cut through a level inversion. To damp it along them would stir up air that is at rest.
    """
    departure = _Departure(field, background)
    low = face.previous(axis)
    whole = scheme(field, face, axis, speed)
    split = scheme(departure, face, axis, speed) + 0.5 * (background[low] + background[face])
    of_whole = (field[face] - field[low]) ** 2
    of_departure = (departure[face] - departure[low]) ** 2
    return whole + (split - whole) * of_whole / (of_whole + of_departure + 1e-20)


@dataclass(frozen=True)
class Scheme:
    momentum: Interpolation
    scalars: Interpolation
    reach: int
    """The most cells that either reads on one side of a face. That is the depth of the halo."""


SCHEMES = {
    "third-order": Scheme(third_order_upwind, van_leer, reach=2),
    "fifth-order": Scheme(fifth_order_upwind, van_leer, reach=3),
}
