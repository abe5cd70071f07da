"""A mesh's geometry, in the form that kernels read on one block."""

from dataclasses import replace

from frostfan_kernels.backends import Array
from frostfan_kernels.grid import AxisMetrics, Grid
from frostfan_kernels.language import PADDING, X, Y

from ..mesh import Axis, Mesh
from ..parallel.block import Block


def grid_on(block: Block, mesh: Mesh) -> Grid:
    return Grid(tuple(_metrics(block, number, axis) for number, axis in enumerate(mesh.axes)))


def grid_with_surface(block: Block, mesh: Mesh) -> Grid:
    """With the solids and the ground's slopes, which multigrid's own grids do without."""
    grid = grid_on(block, mesh)
    if mesh.solid_height is not None:
        heights = mesh.z.padded(mesh.z.centres)[:, None, None]
        grid = replace(grid, fluid=block.filled(heights > block.own_columns(mesh.solid_height)))
    if mesh.elevation is not None:
        grid = replace(grid, slopes=tuple(block.filled(_own_slopes(block, mesh, axis)) for axis in (X, Y)))
    return grid


def _own_slopes(block: Block, mesh: Mesh, axis: int) -> Array:
    start = block.extent.start[axis]
    stop = block.extent.stop[axis]
    inside = mesh.axes[axis].padded_openness()[start : stop + 2 * PADDING]
    return block.own_columns(mesh.slopes(axis)) * (inside if axis == X else inside[:, None])


def _metrics(block: Block, number: int, axis: Axis) -> AxisMetrics:
    widths = axis.padded_widths
    gaps = axis.padded_gaps
    openness = axis.padded_openness()
    return AxisMetrics(
        width=block.line(number, widths),
        inverse_width=block.line(number, 1 / widths),
        gap=block.line(number, gaps),
        inverse_gap=block.line(number, 1 / gaps),
        share_below=block.line(number, 1 - widths / (2 * gaps)),
        open=block.line(number, openness + (axis.periodic and len(axis) == 1)),
        link=block.line(number, openness / gaps),
    )
