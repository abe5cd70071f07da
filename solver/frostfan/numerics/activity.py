"""Which columns need a second iteration, and which need more than one sweep in each.

Where the Courant number is c, the first guess misses a share c of the step's change, and each
iteration of one sweep leaves a share c / (1 + c) of the error. So one iteration meets the
tolerance where c² is under it, and two do up to about its fourth root.
"""

from frostfan_kernels.activity import mark_active, mark_faces
from frostfan_kernels.language import Scalar, X, Y

from ..case.schema import Numerics
from ..flow.state import Flow


class Activity:
    def __init__(self, flow: Flow, numerics: Numerics, buoyancy_per_kelvin: float) -> None:
        skips = numerics.skip_quiet_air and numerics.coupling == "simplec"  # under-relaxed sweeps solve nothing at once
        tolerance = numerics.iteration_tolerance
        self._courants = (tolerance ** (1 / 2), tolerance ** (1 / 4)) if skips else (-1.0, -1.0)
        if flow.grid.slopes:  # the pressure's cross terms take iterations even where the air is still
            self._courants = -1.0, self._courants[1]
        self._tau, self._rates = flow.tau, [Scalar(), Scalar()]
        fields = flow.velocity, flow.viscosity, flow.temperature.value
        block, marks = flow.block, [flow.active, flow.fast]
        call = mark_active(flow.grid, *fields, Scalar(buoyancy_per_kelvin), self._rates, [m.cells for m in marks])
        self._mark = block.backend.chain(
            [
                block.bind(call, block.box.grown(X, 2, 1).grown(Y, 2, 1)),
                block.bind(mark_faces(marks), block.plane_layout.box),
            ]
        )

    def mark(self) -> None:
        """From the guess of the step's end. Ghost columns are marked too, which spares an exchange."""
        for rate, courant in zip(self._rates, self._courants, strict=True):
            rate.value = courant / self._tau.value
        self._mark()
