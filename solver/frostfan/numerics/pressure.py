"""SIMPLE's pressure correction, which makes the predicted velocity free of divergence."""

from collections.abc import Sequence

from frostfan_kernels import pressure as kernels
from frostfan_kernels.backends import Task
from frostfan_kernels.grid import Vector
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.relaxation import UpwindMatrix

from ..case.schema import Numerics
from ..flow.fields import Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from ..parallel.block import Operation
from ..parallel.halo import FOR_A_GRADIENT, Bounded, Halo, for_a_divergence
from ..parallel.totals import Totals
from .multigrid import Multigrid
from .sweeps import Workspace

_MAX_CYCLES = 30


class PressureCorrection:
    """velocity −= mobility · grad φ, with the potential φ = τ · (the pressure's correction).

    SIMPLEC's mobility is 1 / (diagonal − neighbours), which is 1 for the upwind matrix.
    SIMPLE's is 1 / diagonal, and it applies only a share of the correction to the pressure.
    """

    def __init__(
        self,
        subdomain: Subdomain,
        halos: Halos,
        velocity: Velocity,
        pressure: Field,
        tau: Scalar,
        matrices: Sequence[UpwindMatrix],
        workspace: Workspace,
        numerics: Numerics,
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        is_simple = numerics.coupling == "simple"
        self.cycles = 0
        self._tau = tau
        self._relaxation = numerics.relaxation.pressure if is_simple else 1.0
        self._share = Scalar()
        self._divergence_ahead: Totals | None = None

        mobility = block.vector() if is_simple or grid.fluid else None
        multigrid = Multigrid(block, subdomain.mesh, workspace.residual, mobility)
        find_mobility: list[Task] = []
        if mobility and is_simple:
            find_mobility = [block.bind(kernels.inverse_diagonals(matrices, mobility)), multigrid.coarsen_mobility]
        elif mobility:
            block.bind(kernels.open_faces(grid, mobility))()
            multigrid.coarsen_mobility()
        self._find_mobility = block.backend.chain(find_mobility)
        potential_halo = Halo(block, [Bounded(multigrid.potential, reach=FOR_A_GRADIENT)])

        def correction(predicted_change: Vector | None) -> Operation:
            weights = mobility if is_simple else None  # the grid's own gradient is 0 on solids
            call = kernels.correct_flow(
                grid, multigrid.potential, weights, predicted_change, self._share, velocity.faces, pressure
            )
            return block.bind(call, after=potential_halo)

        predicted_divergence = block.bind(
            kernels.divergence(grid, velocity.faces, workspace.change, multigrid.source),
            after=Halo(block, for_a_divergence(list(map(Bounded, workspace.change)))),
        )
        solve: list[Task] = [*find_mobility, predicted_divergence, multigrid.cycle]
        # The first iteration has a launch of its own, so that its totals can wait for the second's.
        self._corrections = {is_first: correction(workspace.change) for is_first in (True, False)}
        self._chains = {is_first: block.backend.chain([*solve, each]) for is_first, each in self._corrections.items()}
        self.divergence = block.bind(
            kernels.divergence(grid, velocity.faces, None, multigrid.source),
            after=Halo(block, for_a_divergence(halos.bounded_velocity)),
        )
        self._refine = block.backend.chain([multigrid.cycle, correction(None)])

    def correct(self, is_first: bool) -> Totals:
        """Apply the predicted change and one cycle's correction. Its `change` is their square, over the volume."""
        self._share.value = self._relaxation / self._tau.value
        self._divergence_ahead = None
        self._chains[is_first]()
        self.cycles += 1
        return self._corrections[is_first].totals()

    def measure_divergence_ahead(self) -> None:
        """For `refine`, should no other correction come first."""
        self._divergence_ahead = self.divergence.measure_later()

    def project(self, tolerance: float) -> None:
        """Take the divergence out of a starting flow, and leave the pressure alone."""
        self._share.value = 0.0
        self._find_mobility()
        self.refine(tolerance)

    def refine(self, tolerance: float) -> bool:
        """Cycle until no cell's divergence is over the tolerance, in 1/s. Says whether that came about."""
        for _ in range(_MAX_CYCLES):
            found = self._divergence_ahead or self.divergence.measure()
            self._divergence_ahead = None
            if found["divergence"] <= tolerance:
                return True
            self._refine()
            self.cycles += 1
        return False
