"""Eddies for the incoming wind, as a force in a thin sheet that it crosses."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Grid, Vector
from .language import AXES, Cell, Line, Scalar, per_cell, total


@dataclass(frozen=True)
class Wave:
    along: Line  # the sheet
    up: Line
    amplitudes: Sequence[Scalar]  # of each velocity component


@per_cell
def stir_inflow(
    face: Cell, grid: Grid, waves: Sequence[Wave], sheet: Line, strength: Line, tau: Scalar, rhs: Vector
) -> None:
    push = tau * sheet[face] * strength[face]
    for axis in AXES:
        gust = total(wave.along[face] * wave.up[face] * wave.amplitudes[axis] for wave in waves)
        rhs[axis][face] = rhs[axis][face] + push * gust * grid.open(face, axis)
