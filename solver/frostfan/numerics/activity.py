"""Which columns need a second iteration, and which need more than one sweep in each.

Where the Courant number is c, the first guess misses a share c of the step's change, and each
iteration of one sweep leaves a share c / (1 + c) of the error. So one iteration meets the
tolerance where c² is under it, and two do up to about its fourth root.
"""

from frostfan_kernels.activity import Marks, mark_active, mark_faces
from frostfan_kernels.language import Scalar, X, Y

from ..case.schema import Numerics
from ..flow.state import Flow

_EVERYWHERE = -1.0  # a Courant number that every column is over


class Activity:
    def __init__(self, flow: Flow, numerics: Numerics, buoyancy_per_kelvin: float) -> None:
        subdomain = flow.subdomain
        block = subdomain.block
        self.active = Marks(block.plane(), block.plane())
        """The columns that this step iterates on."""
        self.fast = Marks(block.plane(), block.plane())
        """Those of them that take more than one sweep an iteration."""
        self._courants = [_EVERYWHERE, _EVERYWHERE]
        if numerics.skip_quiet_air and numerics.coupling == "simplec":  # under-relaxed sweeps solve nothing at once
            self._courants = [numerics.iteration_tolerance**power for power in (1 / 2, 1 / 4)]
        if subdomain.grid.slopes:  # the pressure's cross terms take iterations even where the air is still
            self._courants[0] = _EVERYWHERE
        self._tau = flow.forcing.tau
        self._rates = [Scalar(), Scalar()]
        per_kelvin = Scalar(buoyancy_per_kelvin)
        cells = [self.active.cells, self.fast.cells]
        air = flow.velocity.faces, flow.viscosity, flow.temperature.value
        call = mark_active(subdomain.grid, *air, per_kelvin, self._rates, cells)
        self._mark = block.backend.chain(
            [
                block.bind(call, block.box.grown(X, 2, 1).grown(Y, 2, 1)),
                block.bind(mark_faces([self.active, self.fast]), block.plane_layout.box),
            ]
        )

    def mark(self) -> None:
        """From the guess of the step's end. Ghost columns are marked too, which spares an exchange."""
        for rate, courant in zip(self._rates, self._courants, strict=True):
            rate.value = courant / self._tau.value
        self._mark()
