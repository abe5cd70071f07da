"""The drag of orchard blocks and windbreaks, and their shade."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import canopy as kernels
from frostfan_kernels.language import X, Y
from frostfan_kernels.leaves import EXTINCTION

from ..case.schema import Case
from ..flow.effect import Effect
from ..flow.fields import Velocity
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from .foliage import foliage_of


def declare(case: Case) -> Iterator[Effect]:
    if case.has_leaves or case.windbreaks:
        yield Effect(
            varies_by_place=case.has_leaves,  # a windbreak does nothing to air at rest
            changes_the_night=False,
            build=partial(Canopy, case),
            fields=2,
        )


class Canopy(Process):
    def __init__(self, case: Case, *, subdomain: Subdomain, velocity: Velocity) -> None:
        block = subdomain.block
        foliage = foliage_of(case, subdomain)
        drag = kernels.CanopyDrag(block.filled(foliage.drag), velocity.cartesian, block.field())
        self.drags = [drag]
        below = foliage.index_below_the_crop
        provides = {
            "leaf_drag": drag.last_rate,
            "crop_sky_share": np.exp(-EXTINCTION * (foliage.leaf_area_index - below)),
            "crop_ground_share": np.exp(-EXTINCTION * below),
        }
        if case.has_leaves and case.air.sky:  # the leaves' heat is built after the ground, which they shade
            provides |= {"leaf_area": block.filled(foliage.leaf_area), "long_wave_on_the_ground": block.plane()}
        self.provides = provides
        self._update = block.bind(kernels.canopy_rates(drag), block.box.grown(X, 1, 0).grown(Y, 1, 0))

    def prepare(self, step: Step) -> None:
        self._update()
