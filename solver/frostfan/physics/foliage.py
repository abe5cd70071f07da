"""Orchard blocks and windbreaks, as leaf area and drag spread over one block's cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..case.site import Rows
from ..flow.subdomain import Subdomain
from ..mesh import Mesh

if TYPE_CHECKING:
    from ..case.outlines import Plot


@dataclass(frozen=True)
class Foliage:
    leaf_area: Array
    """In m²/m³, with the block's ghost cells."""
    drag: Array
    """The drag coefficient times the area that has it, in 1/m."""
    leaf_area_index: Array
    """A map of the whole mesh."""
    index_below_the_crop: Array
    """The part of that under `output.crop_height`."""


def foliage_of(case: Case, subdomain: Subdomain) -> Foliage:
    from ..case.outlines import Plot, polygon_of, strip_of  # shapely is slow to load

    block = subdomain.block
    mesh = subdomain.mesh
    z = mesh.z
    plot = Plot.of(case)
    shape = len(z.padded_widths), *block.own_columns(mesh.cell_areas).shape
    leaf_area = np.zeros(shape, np.float32)
    drag = np.zeros(shape, np.float32)
    leaf_area_index = np.zeros(mesh.cell_areas.shape)
    index_below_the_crop = np.zeros(mesh.cell_areas.shape)

    # The leafiest first, so that where blocks overlap, the order in which they were listed does not matter.
    planted = [each for each in case.blocks if each.height]
    planted.sort(key=lambda each: (-each.leaf_area_index, -(each.height or 0)))
    outlines = [polygon_of(each.outline, each.holes) for each in planted]
    for each, share in zip(planted, _shares(mesh, plot, outlines), strict=True):
        if each.rows:
            share *= _in_rows(mesh, each.rows)
        leaf_area_index += share * each.leaf_area_index
        index_below_the_crop += share * each.leaf_area_below(np.array(case.output.crop_height))
        profile = z.padded(np.diff(each.leaf_area_below(z.faces)) / z.widths)
        for layer in np.flatnonzero(profile):
            density = profile[layer] * block.own_columns(share)
            leaf_area[layer] += density
            drag[layer] += each.drag * density

    hedges = sorted(case.windbreaks, key=lambda hedge: (-hedge.height, hedge.porosity))
    for hedge, share in zip(hedges, _shares(mesh, plot, list(map(strip_of, hedges))), strict=True):
        # A screen's pressure loss is (1 − β) / β² times ½ρU², which is 2 at the usual porosity of a half.
        density = block.own_columns(share) * (1 - hedge.porosity) / hedge.porosity**2 / (2 * hedge.width)
        profile = z.padded(np.diff(np.minimum(z.faces, hedge.height)) / z.widths)
        for layer in np.flatnonzero(profile):
            drag[layer] += profile[layer] * density
    return Foliage(leaf_area, drag, leaf_area_index, index_below_the_crop)


def _shares(mesh: Mesh, plot: "Plot", shapes: Sequence[Any]) -> Iterator[Array]:
    """For each shape, a map of the share of each column that it takes. No ground counts twice, and no solid does."""
    from ..case.outlines import coverage, without_overlaps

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
