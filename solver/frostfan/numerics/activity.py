"""Which columns need a second iteration, and which need an implicit one.

Where the Courant number is c, an explicit pass from the guess misses about a share c² / 2 of the step's change, as
eddies span several cells. A second pass misses the square of that. Faster columns take sweeps.
"""

import math

from frostfan_kernels.activity import mark_active, mark_neighbours
from frostfan_kernels.language import Scalar, X, Y
from frostfan_kernels.sources import Shifted

from ..case.schema import Numerics
from ..flow.state import Flow

_EVERYWHERE = -1.0  # a Courant number that every column is over
_STABLE_COURANTS = 0.2, 0.5  # of τ, for one explicit pass and for two


class Activity:
    def __init__(self, flow: Flow, numerics: Numerics, buoyancy_per_kelvin: float) -> None:
        subdomain = flow.subdomain
        block = subdomain.block
        columns = flow.columns
        # Under-relaxed sweeps solve nothing at once, and over terrain the pressure's cross terms take iterations.
        self.is_everywhere = not numerics.skip_quiet_air or numerics.coupling == "simple" or bool(subdomain.grid.slopes)
        accurate = [math.sqrt(2) * numerics.iteration_tolerance**power for power in (1 / 2, 1 / 4)]
        courants = [
            Scalar(_EVERYWHERE if self.is_everywhere else each) for each in map(min, accurate, _STABLE_COURANTS)
        ]
        self.marks = None if self.is_everywhere else columns.active
        self.courant = Shifted(columns.active.cells, courants[0])
        """Each column's."""
        air = flow.velocity.faces, flow.viscosity, flow.diffusivity, flow.temperature.value
        cells = [columns.active.cells, columns.fast.cells]
        call = mark_active(subdomain.grid, *air, Scalar(buoyancy_per_kelvin), flow.forcing.tau, courants, cells)
        self.mark = block.backend.chain(
            [
                block.bind(call, block.box.grown(X, 2, 1).grown(Y, 2, 1)),
                block.bind(mark_neighbours(columns), block.plane_layout.box),
            ]
        )
        """From the guess of the step's end. Ghost columns are marked too, which spares an exchange."""
