"""A mesh's geometry, in the form that kernels read on one block."""

from frostfan_kernels.grid import AxisMetrics, Grid

from ..mesh import Axis, Mesh
from ..parallel.block import Block


def grid_on(block: Block, mesh: Mesh) -> Grid:
    return Grid(tuple(_metrics(block, number, axis) for number, axis in enumerate(mesh.axes)))


def _metrics(block: Block, number: int, axis: Axis) -> AxisMetrics:
    widths, gaps, openness = axis.padded_widths, axis.padded_gaps, axis.padded_openness()
    return AxisMetrics(
        width=block.line(number, widths),
        inverse_width=block.line(number, 1 / widths),
        gap=block.line(number, gaps),
        inverse_gap=block.line(number, 1 / gaps),
        share_below=block.line(number, 1 - widths / (2 * gaps)),
        open=block.line(number, openness + (axis.periodic and len(axis) == 1)),
        link=block.line(number, openness / gaps),
    )
