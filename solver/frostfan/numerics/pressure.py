"""SIMPLE's pressure correction, which makes the predicted velocity free of divergence."""

from frostfan_kernels import pressure as kernels
from frostfan_kernels.backends import Task
from frostfan_kernels.language import Scalar

from ..case.schema import Numerics
from ..flow.state import Flow
from ..parallel.halo import FOR_A_GRADIENT, Bounded, Halo, for_a_divergence
from ..parallel.totals import Totals
from .momentum import MomentumEquation
from .multigrid import Multigrid
from .sweeps import Workspace

_MAX_CYCLES = 30


class PressureCorrection:
    """velocity −= mobility · grad φ, with the potential φ = τ · (the pressure's correction).

    SIMPLEC's mobility is 1 / (diagonal − neighbours), which is 1 for the upwind matrix.
    SIMPLE's is 1 / diagonal, and it applies only a share of the correction to the pressure.
    """

    def __init__(self, flow: Flow, momentum: MomentumEquation, workspace: Workspace, numerics: Numerics) -> None:
        block, grid, simple = flow.block, flow.grid, numerics.coupling == "simple"
        self._tau = flow.tau
        self._relaxation, self._share = numerics.relaxation.pressure if simple else 1.0, Scalar()
        mobility = block.vector() if simple or grid.fluid else None
        multigrid = Multigrid(block, flow.mesh, workspace.residual, mobility)
        source, potential = multigrid.source, multigrid.potential
        potential_halo = Halo(block, [Bounded(potential, reach=FOR_A_GRADIENT)])
        tasks: list[Task] = []
        if mobility and not simple:
            block.bind(kernels.open_faces(grid, mobility))()
            multigrid.coarsen_mobility()
        elif mobility:
            tasks += [block.bind(kernels.inverse_diagonals(momentum.matrices, mobility)), multigrid.coarsen_mobility]
        self._prepare = block.backend.chain(tasks)
        mobility = mobility if simple else None  # the grid's own gradient is 0 on solids
        first_divergence = kernels.divergence(grid, flow.velocity, workspace.change, source)
        *corrections, next_correction = (
            block.bind(
                kernels.correct_flow(grid, potential, mobility, pending, self._share, flow.velocity, flow.pressure),
                after=potential_halo,
            )
            for pending in (workspace.change, workspace.change, None)
        )
        change_halo = Halo(block, for_a_divergence(list(map(Bounded, workspace.change))))
        tasks += [block.bind(first_divergence, after=change_halo), multigrid.cycle]
        # The first iteration has a launch of its own, so that its totals can wait for the second's.
        self._corrections = [(block.backend.chain([*tasks, each]), each) for each in corrections]
        velocity_halo = Halo(block, for_a_divergence(flow.bounded_velocity))
        self.divergence = block.bind(kernels.divergence(grid, flow.velocity, None, source), after=velocity_halo)
        self._refine = block.backend.chain([multigrid.cycle, next_correction])
        self.cycles = 0

    def correct(self, is_first: bool) -> Totals:
        """Apply the predicted change and one cycle's correction. Its `change` is their square, over the volume."""
        self._share.value = self._relaxation / self._tau.value
        chain, correction = self._corrections[not is_first]
        chain()
        self.cycles += 1
        return correction.totals()

    def project(self, tolerance: float) -> None:
        """Take the divergence out of a starting flow, and leave the pressure alone."""
        self._share.value = 0.0
        self._prepare()
        self.refine(tolerance)

    def refine(self, tolerance: float, found: Totals | None = None) -> bool:
        """Cycle until no cell's divergence is over the tolerance, in 1/s. Says whether that came about.

        `found` is the divergence as it is now, if that has been measured.
        """
        for _ in range(_MAX_CYCLES):
            if (found or self.divergence.measure())["divergence"] <= tolerance:
                return True
            self._refine()
            self.cycles, found = self.cycles + 1, None
        return False
