"""Orchard blocks and windbreaks, as leaf area spread over the cells."""

from collections.abc import Sequence

import numpy as np
import shapely

from frostfan_kernels import canopy as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar
from frostfan_kernels.sources import Supply

from ..case.air import Air
from ..case.outlines import coverage, polygon_of
from ..case.site import Block, Rows, Windbreak
from ..flow.process import Process, Step
from ..flow.state import Flow
from ..mesh import Mesh

_EXTINCTION = 0.8  # of diffuse radiation, for each unit of leaf area index


class Canopy(Process):
    """Under a given sky the leaves also cool the air, and hide that sky from the ground."""

    def __init__(self, flow: Flow, air: Air, blocks: Sequence[Block], windbreaks: Sequence[Windbreak]) -> None:
        block, mesh, z = flow.block, flow.mesh, flow.mesh.z
        shape = len(z.padded_widths), *block.own_columns(mesh.cell_areas).shape
        leaves, drag = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        leaf_area_index = np.zeros(mesh.cell_areas.shape)
        planted = [each for each in blocks if each.height]
        for each in planted:
            share = coverage(mesh.x.faces, mesh.y.faces, polygon_of(each.outline, each.holes))
            share *= _in_rows(mesh, each.rows) if each.rows else 1.0
            profile = z.padded(np.diff(each.leaf_area_below(z.faces)) / z.widths)
            leaf_area_index += share * each.leaf_area_index
            for layer in np.flatnonzero(profile):
                leaves[layer] += (density := profile[layer] * block.own_columns(share))
                drag[layer] += each.drag * density
        for hedge in windbreaks:
            # A screen's pressure loss is (1 − β) / β² times ½ρU², which is 2 at the usual porosity of a half.
            strip = shapely.LineString(hedge.line).buffer(hedge.width / 2, cap_style="flat")
            share = block.own_columns(coverage(mesh.x.faces, mesh.y.faces, strip))
            profile = z.padded(np.diff(np.minimum(z.faces, hedge.height)) / z.widths)
            for layer in np.flatnonzero(profile):
                drag[layer] += profile[layer] * share * (1 - hedge.porosity) / hedge.porosity**2 / (2 * hedge.width)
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
