"""Water vapour, which the flow carries, and which leaves the air as fog where that is saturated."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from frostfan_kernels import moisture as kernels
from frostfan_kernels.constants import CONDENSING
from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.sources import Supply

from ..case.air import LAPSE_RATE, Air
from ..case.humidity import VAPOUR, vapour_of
from ..case.schema import Case
from ..flow.ambient import INCOMING_VAPOUR, Ambient
from ..flow.effect import Effect
from ..flow.fields import Transported
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from ..flow.wetting import Wetting


def declare(case: Case) -> Iterator[Effect]:
    if case.air.moisture:
        yield Effect(
            varies_by_place=False,
            changes_the_night=True,
            build=partial(Moisture, case.air, bool(case.sprinklers)),
            tracers=(VAPOUR,),
            fields=4,
            cost=0.35,
            shapes_the_air=(("air", "moisture"),),
        )


class Moisture(Process):
    """It is too little to make air lighter. The ground and the leaves take their own dew from it."""

    heat_term = "fog"

    def __init__(
        self,
        air: Air,
        is_sprinkled: bool,
        *,
        subdomain: Subdomain,
        halos: Halos,
        ambient: Ambient,
        temperature: Transported,
        tracers: Mapping[str, Transported],
    ) -> None:
        assert air.dew_point is not None
        block = subdomain.block
        z = subdomain.mesh.z
        self._ambient = ambient
        self._vapour = vapour = tracers[VAPOUR]
        starting = vapour_of(air.dew_point, air.temperature.potential(z.centres) - LAPSE_RATE * z.centres)
        vapour.set(lambda x, y, heights: np.interp(heights, z.centres, starting))
        vapour.allow(0.0)
        halos.set_inflow(vapour.value, ambient.add_profile(INCOMING_VAPOUR, starting))
        fog = block.field()
        warming = Scalar(kernels.GRAM * CONDENSING / air.heat_capacity)
        lapse = block.line(Z, LAPSE_RATE * z.padded(z.centres))
        self._condense = block.bind(kernels.condense_fog(temperature.value, lapse, vapour.value, warming, fog))
        self.heat_sinks = [Supply([[warming, fog]])]
        self.tracer_sinks = {VAPOUR: [Supply([[Scalar(-1.0), fog]])]}
        self.provides = {"vapour": vapour.value} | ({"wetting": Wetting(block)} if is_sprinkled else {})

    def before_step(self, step: Step) -> None:
        self._vapour.allow(self._ambient.incoming[INCOMING_VAPOUR].max())
        self._condense()
