"""Under a given sky, leaves radiate their heat away and take it back from the air."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import leaves as kernels
from frostfan_kernels.history import copy
from frostfan_kernels.language import Field, Scalar, X, Y, Z
from frostfan_kernels.moisture import Dew
from frostfan_kernels.sources import Shifted, Supply

from ..case.humidity import VAPOUR
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from ..parallel.halo import Bounded, Halo

_STORED = "leaf_temperature"
_WATER = "leaf_water"


def declare(case: Case) -> Iterator[Effect]:
    if case.has_leaves and case.air.sky:
        yield Effect(
            varies_by_place=True,
            changes_the_night=True,
            stage=Stage.SOURCES,
            build=partial(LeafHeat, case),
            fields=6 if case.air.moisture else 4,
            stores=(_STORED, _WATER) if case.air.moisture else (_STORED,),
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
        halos: Halos,
        ground_temperature: Shifted | None = None,
        sky_radiation: Scalar | None = None,
        vapour: Field | None = None,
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
        dew = Dew(vapour, block.field(), block.field()) if vapour else None
        leaves = kernels.Leaves(leaf_area, subdomain.grid.axes[Z].width, size, own, dew)
        around = kernels.Around(
            air=temperature.value,
            velocity=velocity.cartesian,
            air_capacity=Scalar(case.air.heat_capacity),
            sky=Scalar(case.air.sky) if sky_radiation is None else sky_radiation,
            ground=ground_temperature,
            is_lowest=subdomain.in_layer(0),
        )
        layers = int(np.searchsorted(z.faces, max(each.height or 0.0 for each in planted)))
        canopy = block.box.with_range(Z, 0, layers).grown(X, 1, 1).grown(Y, 1, 1)
        call = kernels.balance_leaves(leaves, around, self._duration, new, heating, long_wave_on_the_ground)
        keep = [block.bind(copy([new], [own]), canopy)]
        if dew:
            self.state = {_STORED: own, _WATER: dew.water}
            self.tracer_sinks = {VAPOUR: [Supply([[Scalar(-1.0), dew.deposit]])]}
            keep.append(block.bind(kernels.gather_dew(leaf_area, dew, self._duration), canopy))
        self._balance = block.backend.chain([*([halos.of(vapour)] if vapour else []), block.bind(call, canopy)])
        self._keep = block.backend.chain(keep)
        halo = Halo(block, list(map(Bounded, self.state.values())), corners=True)
        self._begin = block.backend.chain([block.bind(kernels.start_leaves(temperature.value, own)), halo])

    def start(self, resumed: bool) -> None:
        self._begin()

    def prepare(self, step: Step) -> None:
        self._duration.value = step.duration
        self._balance()

    def accept(self, step: Step) -> None:
        self._keep()
