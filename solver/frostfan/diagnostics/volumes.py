"""The air in every cell, at each output time."""

from collections.abc import Mapping
from functools import partial

from frostfan_kernels.grid import at_centre
from frostfan_kernels.language import AXES, Field
from frostfan_kernels.means import evaluate

from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.fields import Pressure, Transported, Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from .baseline import Baseline
from .contract import Diagnostic
from .gathering import Gatherer
from .variables import AIR_AND_TRACERS, PRESSURE, VOLUME, Slabs


class Volumes(Diagnostic):
    keys = ("volumes",)
    variables = {f"volume_{name}": each.on(VOLUME) for name, each in (AIR_AND_TRACERS | {"pressure": PRESSURE}).items()}

    def __init__(
        self,
        *,
        case: Case,
        subdomain: Subdomain,
        ambient: Ambient,
        halos: Halos,
        velocity: Velocity,
        pressure: Pressure,
        temperature: Transported,
        tracers: Mapping[str, Transported],
        baseline: Baseline,
        scratch: Field,
    ) -> None:
        self._gather = gather = Gatherer(subdomain, ambient)
        self._temperature = temperature.value
        self._baseline = baseline
        self._refresh = halos.of(velocity=True)
        self._volumes = {"temperature": gather.reading(temperature.value)}
        for axis in AXES:
            centre = subdomain.block.bind(evaluate(partial(at_centre, velocity.cartesian, axis=axis), scratch))
            self._volumes["uvw"[axis]] = gather.of(scratch, fill=centre)
        self._volumes["pressure"] = gather.of(pressure.value, case.air.density)
        self._volumes |= {f"tracer_{name}": gather.of(tracer.value) for name, tracer in tracers.items()}

    def measure_variables(self, time: float) -> Mapping[str, Slabs]:
        self._refresh()
        warming = self._gather.warming(
            self._temperature, self._baseline, "volume_temperature", time, is_a_statistic=False
        )
        return {f"volume_{name}": slabs for name, slabs in (self._volumes | {"warming": warming}).items()}
