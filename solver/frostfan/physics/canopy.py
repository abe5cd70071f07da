"""The drag of orchard blocks and windbreaks, and the heat that leaves take from the air."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import canopy as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Scalar, X, Y
from frostfan_kernels.sources import Supply

from ..case.schema import Case
from ..flow.effect import Effect
from ..flow.fields import Transported, Velocity
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from .foliage import foliage_of

_EXTINCTION = 0.8  # of diffuse radiation, for each unit of leaf area index


def declare(case: Case) -> Iterator[Effect]:
    if case.has_leaves or case.windbreaks:
        yield Effect(
            varies_by_place=case.has_leaves,  # a windbreak does nothing to air at rest
            changes_the_night=_leaves_cool(case),
            build=partial(Canopy, case),
            fields=5 if _leaves_cool(case) else 2,
        )


def _leaves_cool(case: Case) -> bool:
    return case.has_leaves and bool(case.air.sky)


class Canopy(Process):
    """Under a given sky the leaves also cool the air, and hide that sky from the ground."""

    heat_term = "leaves"

    def __init__(self, case: Case, *, subdomain: Subdomain, velocity: Velocity, temperature: Transported) -> None:
        block = subdomain.block
        foliage = foliage_of(case, subdomain)
        drag = kernels.CanopyDrag(block.filled(foliage.drag), velocity.cartesian, block.field())
        self.drags = [drag]
        below = foliage.index_below_the_crop
        self.provides = {
            "leaf_drag": drag.last_rate,
            "sky_share": np.exp(-_EXTINCTION * foliage.leaf_area_index),
            "crop_sky_share": np.exp(-_EXTINCTION * (foliage.leaf_area_index - below)),
            "crop_ground_share": np.exp(-_EXTINCTION * below),
        }
        cooling = None
        if _leaves_cool(case):
            cooling = _leaf_cooling(case, subdomain, temperature.value, foliage.leaf_area)
            self.heat_sinks = [Supply([[cooling.result]])]
        self._update = block.bind(kernels.canopy_rates(drag, cooling), block.box.grown(X, 1, 0).grown(Y, 1, 0))

    def prepare(self, step: Step) -> None:
        self._update()


def _leaf_cooling(case: Case, subdomain: Subdomain, temperature: Field, leaf_area: Array) -> kernels.LeafCooling:
    assert case.air.sky
    block = subdomain.block
    depths = subdomain.mesh.z.padded_widths[:, None, None]
    within = leaf_area * depths
    above = np.cumsum(within[::-1], axis=0)[::-1] - within
    exposure = -np.exp(-_EXTINCTION * above) * np.expm1(-_EXTINCTION * leaf_area * depths) / depths
    return kernels.LeafCooling(
        temperature=temperature,
        exposure=block.filled(exposure),
        leaf_area=block.filled(leaf_area),
        sky=Scalar(case.air.sky),
        leaf_size=Scalar(float(np.mean([each.leaf_size for each in case.blocks if each.height]))),
        inverse_air_capacity=Scalar(1 / case.air.heat_capacity),
        result=block.field(),
    )
