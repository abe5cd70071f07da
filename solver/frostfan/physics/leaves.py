"""Under a given sky, leaves radiate their heat away and take it back from the air."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import leaves as kernels
from frostfan_kernels.history import copy
from frostfan_kernels.language import Field, Scalar, X, Y, Z
from frostfan_kernels.sources import Shifted, Supply

from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported, Velocity
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from ..parallel.halo import Bounded, Halo

_STORED = "leaf_temperature"


def declare(case: Case) -> Iterator[Effect]:
    if case.has_leaves and case.air.sky:
        yield Effect(
            varies_by_place=True,
            changes_the_night=True,
            stage=Stage.SOURCES,
            build=partial(LeafHeat, case),
            fields=4,
            stores=(_STORED,),
        )


class LeafHeat(Process):
    """The nearest ghost columns are advanced too, as the soil's are."""

    heat_term = "leaves"

    def __init__(
        self,
        case: Case,
        *,
        subdomain: Subdomain,
        velocity: Velocity,
        temperature: Transported,
        leaf_area: Field,
        long_wave_on_the_ground: Field,
        ground_temperature: Shifted | None = None,
    ) -> None:
        assert case.air.sky
        block = subdomain.block
        z = subdomain.mesh.z
        planted = [each for each in case.blocks if each.height]
        own, new, heating = (block.field() for _ in range(3))
        block.backend.write(own, kernels.NOT_YET)
        self.state = {_STORED: own}
        self.heat_sinks = [Supply([[heating]])]
        self._duration = Scalar()
        size = Scalar(float(np.mean([each.leaf_size for each in planted])))
        leaves = kernels.Leaves(leaf_area, subdomain.grid.axes[Z].width, size, own)
        around = kernels.Around(
            air=temperature.value,
            velocity=velocity.cartesian,
            air_capacity=Scalar(case.air.heat_capacity),
            sky=Scalar(case.air.sky),
            ground=ground_temperature,
            is_lowest=subdomain.in_layer(0),
        )
        layers = int(np.searchsorted(z.faces, max(each.height or 0.0 for each in planted)))
        canopy = block.box.with_range(Z, 0, layers).grown(X, 1, 1).grown(Y, 1, 1)
        call = kernels.balance_leaves(leaves, around, self._duration, new, heating, long_wave_on_the_ground)
        self._balance = block.bind(call, canopy)
        self._keep = block.bind(copy([new], [own]), canopy)
        self._begin = block.backend.chain(
            [block.bind(kernels.start_leaves(temperature.value, own)), Halo(block, [Bounded(own)], corners=True)]
        )

    def start(self, resumed: bool) -> None:
        self._begin()

    def prepare(self, step: Step) -> None:
        self._duration.value = step.duration
        self._balance()

    def accept(self, step: Step) -> None:
        self._keep()
