"""SIMPLE's pressure correction, which makes the predicted velocity free of divergence."""

import math

from frostfan_kernels import pressure as kernels
from frostfan_kernels.backends import Task
from frostfan_kernels.language import Scalar

from ..case.schema import Numerics
from ..parallel.halo import Bounded, Halo
from .momentum import MomentumEquation
from .multigrid import Multigrid
from .state import Flow
from .sweeps import Workspace

_MAX_CYCLES = 30


class PressureCorrection:
    """velocity −= mobility · grad φ, with the potential φ = τ · (the pressure's correction).

    SIMPLEC's mobility is 1 / (diagonal − neighbours), which is 1 for the upwind matrix.
    SIMPLE's is 1 / diagonal, and it applies only a share of the correction to the pressure.
    """

    def __init__(self, flow: Flow, momentum: MomentumEquation, workspace: Workspace, numerics: Numerics) -> None:
        block, grid, simple = flow.block, flow.grid, numerics.coupling == "simple"
        self._tau, self._volume = flow.tau, flow.mesh.volume
        self._relaxation, self._share = numerics.relaxation.pressure if simple else 1.0, Scalar()
        mobility = block.vector() if simple or grid.fluid else None
        multigrid = Multigrid(block, flow.mesh, workspace.residual, mobility)
        source, potential = multigrid.source, multigrid.potential
        potential_halo = Halo(block, [Bounded(potential)])
        tasks: list[Task] = []
        if mobility and not simple:
            block.bind(kernels.open_faces(grid, mobility))()
            multigrid.coarsen_mobility()
        elif mobility:
            tasks += [block.bind(kernels.inverse_diagonals(momentum.matrices, mobility)), multigrid.coarsen_mobility]
        self._prepare = block.backend.chain(tasks)
        mobility = mobility if simple else None  # the grid's own gradient is 0 on solids
        first_divergence = kernels.divergence(grid, flow.velocity, workspace.change, source)
        self._first_correction, next_correction = (
            block.bind(
                kernels.correct_flow(grid, potential, mobility, pending, self._share, flow.velocity, flow.pressure),
                after=potential_halo,
            )
            for pending in (workspace.change, None)
        )
        tasks += [block.bind(first_divergence, after=momentum.sweeps.change_halo), multigrid.cycle]
        self._correct = block.backend.chain([*tasks, self._first_correction])
        self.divergence = block.bind(
            kernels.divergence(grid, flow.velocity, None, source), after=Halo(block, flow.bounded_velocity)
        )
        self._refine = block.backend.chain([multigrid.cycle, next_correction])
        self.cycles = 0

    def correct(self) -> float:
        """Apply the predicted change and one cycle's correction. Gives the rms of both together, in m/s."""
        self._share.value = self._relaxation / self._tau.value
        self._correct()
        self.cycles += 1
        return math.sqrt(self._first_correction.totals()["change"] / self._volume)

    def project(self, tolerance: float) -> None:
        """Take the divergence out of a starting flow, and leave the pressure alone."""
        self._share.value = 0.0
        self._prepare()
        self.refine(tolerance)

    def refine(self, tolerance: float) -> bool:
        """Cycle until no cell's divergence is over the tolerance, in 1/s. Says whether that came about."""
        for _ in range(_MAX_CYCLES):
            if self.divergence.measure()["divergence"] <= tolerance:
                return True
            self._refine()
            self.cycles += 1
        return False
