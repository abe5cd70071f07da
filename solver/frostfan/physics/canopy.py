"""Orchard blocks and windbreaks, as leaf area spread over the cells."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from frostfan_kernels import canopy as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar
from frostfan_kernels.sources import Supply

from ..case.air import Air
from ..case.outlines import Plot, coverage, polygon_of, strip_of, without_overlaps
from ..case.site import Block, Rows, Windbreak
from ..flow.process import Process, Step
from ..flow.state import Flow
from ..mesh import Mesh

_EXTINCTION = 0.8  # of diffuse radiation, for each unit of leaf area index


class Canopy(Process):
    """Under a given sky the leaves also cool the air, and hide that sky from the ground."""

    def __init__(
        self, flow: Flow, air: Air, plot: Plot, blocks: Sequence[Block], windbreaks: Sequence[Windbreak]
    ) -> None:
        block, mesh, z = flow.block, flow.mesh, flow.mesh.z
        shape = len(z.padded_widths), *block.own_columns(mesh.cell_areas).shape
        leaves, drag = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        leaf_area_index = np.zeros(mesh.cell_areas.shape)
        # The leafiest first, so that where blocks overlap, the order in which they were listed does not matter.
        planted = sorted((each for each in blocks if each.height), key=lambda b: (-b.leaf_area_index, -(b.height or 0)))
        outlines = [polygon_of(each.outline, each.holes) for each in planted]
        for each, share in zip(planted, _shares(mesh, plot, outlines), strict=True):
            share *= _in_rows(mesh, each.rows) if each.rows else 1.0
            profile = z.padded(np.diff(each.leaf_area_below(z.faces)) / z.widths)
            leaf_area_index += share * each.leaf_area_index
            for layer in np.flatnonzero(profile):
                leaves[layer] += (density := profile[layer] * block.own_columns(share))
                drag[layer] += each.drag * density
        hedges = sorted(windbreaks, key=lambda hedge: (-hedge.height, hedge.porosity))
        for hedge, share in zip(hedges, _shares(mesh, plot, list(map(strip_of, hedges))), strict=True):
            # A screen's pressure loss is (1 − β) / β² times ½ρU², which is 2 at the usual porosity of a half.
            density = block.own_columns(share) * (1 - hedge.porosity) / hedge.porosity**2 / (2 * hedge.width)
            profile = z.padded(np.diff(np.minimum(z.faces, hedge.height)) / z.widths)
            for layer in np.flatnonzero(profile):
                drag[layer] += profile[layer] * density
        self.sky_share: Array | float = np.exp(-_EXTINCTION * leaf_area_index)
        self.drag_rate = block.field()
        resistance, cooling = kernels.CanopyDrag(block.filled(drag), flow.cartesian, self.drag_rate), None
        self.drags = [resistance]
        if air.sky and planted:
            widths = z.padded_widths[:, None, None]
            above = np.cumsum((leaves * widths)[::-1], axis=0)[::-1] - leaves * widths
            exposure = -np.exp(-_EXTINCTION * above) * np.expm1(-_EXTINCTION * leaves * widths) / widths
            numbers = (
                Scalar(air.sky),
                Scalar(float(np.mean([each.leaf_size for each in planted]))),
                Scalar(1 / air.heat_capacity),
            )
            cooling = kernels.LeafCooling(
                flow.temperature.value, block.filled(exposure), block.filled(leaves), *numbers, block.field()
            )
            self.heat_sinks = [Supply([[cooling.result]])]
        self._update = block.bind(kernels.canopy_rates(resistance, cooling), block.box.grown(0, 1, 0).grown(1, 1, 0))

    def prepare(self, step: Step) -> None:
        self._update()


def _shares(mesh: Mesh, plot: Plot, shapes: Sequence[Any]) -> Iterator[Array]:
    """For each shape, a map of the share of each column that it takes. No ground counts twice, and no solid does."""
    is_free = ~mesh.solid_at(0.0)
    for shape in without_overlaps(list(map(plot.wrapped, shapes))):
        yield coverage(mesh.x.faces, mesh.y.faces, shape) * is_free


def _in_rows(mesh: Mesh, rows: Rows) -> Array:
    """Each cell's leaf area over the block's mean. Cells wider than the rows' spacing come out even."""
    across = np.cos(np.radians(rows.bearing)), -np.sin(np.radians(rows.bearing))
    middle = across[0] * mesh.x.centres + across[1] * mesh.y.centres[:, None] + rows.width / 2
    span = np.hypot(across[0] * mesh.x.widths, across[1] * mesh.y.widths[:, None])
    low, high = (
        end // rows.spacing * rows.width + np.minimum(end % rows.spacing, rows.width)
        for end in (middle - span / 2, middle + span / 2)
    )
    return np.asarray((high - low) / span * rows.spacing / rows.width)
