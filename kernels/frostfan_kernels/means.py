"""Means through time, and sums over the height of a column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .language import Cell, Column, Field, Line, Number, Scalar, per_cell, per_column

Quantity = Callable[[Cell], Number]


@dataclass(frozen=True)
class Covariance:
    first: int  # among the quantities
    second: int
    field: Field


@per_cell
def update_moments(
    cell: Cell,
    quantities: Sequence[Quantity],
    weight: Scalar,
    means: Sequence[Field],
    covariances: Sequence[Covariance],
) -> None:
    """Give the present this share of each. Departures are summed, as squares would drown in round-off (West 1979)."""
    before = [mean[cell] for mean in means]
    departures = [quantity(cell) - mean for quantity, mean in zip(quantities, before, strict=True)]
    for each in covariances:
        product = departures[each.first] * departures[each.second]
        each.field[cell] = (1.0 - weight) * (each.field[cell] + weight * product)
    for mean, old, departure in zip(means, before, departures, strict=True):
        mean[cell] = old + weight * departure


@per_column
def column_sums(column: Column, quantities: Sequence[Quantity], depths: Line, planes: Sequence[Field]) -> None:
    """Each quantity times the depth that counts of each layer, summed into its plane."""
    sums = [column.carry() for _ in planes]
    for cell in column.upward():
        terms = [depths[cell] * quantity(cell) for quantity in quantities]
        for term, below, plane in zip(terms, sums, planes, strict=True):
            so_far = below.last + term
            below.keep(so_far)
            plane[cell] = so_far


@per_cell
def evaluate(cell: Cell, quantity: Quantity, result: Field) -> None:
    result[cell] = quantity(cell)
