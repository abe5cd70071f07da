"""The flow through an open side. Each kernel runs over the layer of cells beside it."""

from dataclasses import dataclass

from .grid import Grid
from .language import Cell, Field, Line, Scalar, maximum, per_cell


@dataclass(frozen=True)
class OpenSide:
    axis: int
    outward: Scalar  # 1 or −1
    face: Field  # views of the normal velocity, on the side and one face in
    inner: Field
    last: Field  # on the side, at the end of the step before
    ambient: Line
    ambient_change: Line | None  # in this step


@per_cell
def radiate(cell: Cell, grid: Grid, side: OpenSide, wave_speed: Scalar, duration: Scalar, anchoring: Scalar) -> None:
    """∂u/∂t + max(u + c, 0) ∂u/∂n = (ambient − u) · anchoring, after Klemp and Wilhelmson (1978)."""
    last = side.last[cell] + (side.ambient_change[cell] if side.ambient_change else 0.0)
    courant = maximum(side.outward * last + wave_speed, 0.0) * duration * grid.inverse_width(cell, side.axis)
    pull = duration * anchoring
    new = last + (courant * (side.inner[cell] - last) + pull * (side.ambient[cell] - last)) / (1.0 + courant + pull)
    cell.add_to("outflow", side.outward * new * grid.face_area(cell, side.axis))
    side.face[cell] = new


@per_cell
def even_out(cell: Cell, side: OpenSide, excess_speed: Scalar) -> None:
    side.face[cell] = side.face[cell] - side.outward * excess_speed
