"""Which columns need more than one sweep of one iteration.

Where the Courant number is c, the first guess misses a share c of the step's change, and one
sweep leaves a share c of that. So a column with c² under the iteration tolerance is then solved.
"""

import math

from frostfan_kernels.activity import mark_active
from frostfan_kernels.language import Scalar, X, Y

from ..case.schema import Numerics
from .state import Flow


class Activity:
    def __init__(self, flow: Flow, numerics: Numerics, buoyancy_per_kelvin: float) -> None:
        skips = numerics.skip_quiet_air and numerics.coupling == "simplec"  # under-relaxed sweeps solve nothing at once
        self._quiet_courant = math.sqrt(numerics.iteration_tolerance) if skips else -1.0
        self._tau, self._quiet_rate = flow.tau, Scalar()
        fields = flow.velocity, flow.viscosity, flow.temperature.value
        call = mark_active(flow.grid, *fields, Scalar(buoyancy_per_kelvin), self._quiet_rate, flow.active)
        self._mark = flow.block.bind(call, flow.block.box.grown(X, 1, 1).grown(Y, 1, 1))

    def mark(self) -> None:
        """From the guess of the step's end. Ghost columns are marked too, which spares an exchange."""
        self._quiet_rate.value = self._quiet_courant / self._tau.value
        self._mark()
