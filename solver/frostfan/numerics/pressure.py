"""SIMPLE's pressure correction, which makes the predicted velocity free of divergence."""

from collections.abc import Sequence
from typing import NamedTuple

from frostfan_kernels import pressure as kernels
from frostfan_kernels.activity import Marks, Within
from frostfan_kernels.backends import Task
from frostfan_kernels.grid import Readable
from frostfan_kernels.language import AXES, Call, Field, Scalar
from frostfan_kernels.relaxation import UpwindMatrix

from ..case.schema import Numerics
from ..flow.fields import Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from ..flow.sweeps import Workspace
from ..parallel.block import Operation
from ..parallel.halo import FOR_A_GRADIENT, Bounded, Halo, for_a_divergence
from ..parallel.totals import Totals
from .activity import Activity
from .iterations import MOST_NEARBY
from .multigrid import Multigrid
from .nearby_pressure import nearby_sweeps

_MAX_CYCLES = 30


class _Pass(NamedTuple):
    whole: Task
    last: Operation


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
        activity: Activity,
        numerics: Numerics,
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        active = activity.marks
        is_simple = numerics.coupling == "simple"
        self.cycles = 0
        self._tau = tau
        self._relaxation = numerics.relaxation.pressure if is_simple else 1.0
        self._share = Scalar()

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

        weights = mobility if is_simple else None  # the grid's own gradient is 0 on solids

        def correction(potential: Readable, pending: Sequence[Readable] | None, marks: Marks | None = None) -> Call:
            return kernels.correct_flow(grid, potential, weights, pending, marks, self._share, velocity.faces, pressure)

        def pass_of(solve: list[Task], call: Call) -> _Pass:
            last = block.bind(call, after=potential_halo)
            return _Pass(block.backend.chain([*solve, last]), last)

        change = workspace.change
        predicted = kernels.divergence(grid, velocity.faces, change, multigrid.source)
        change_halo = Halo(block, for_a_divergence(list(map(Bounded, change))))
        cycle: list[Task] = [*find_mobility, block.bind(predicted, after=change_halo), multigrid.cycle]
        # Each of the first two iterations has a launch of its own, so that their totals can wait for each other.
        self._whole = [pass_of(cycle, correction(multigrid.potential, change, active)) for _ in range(2)]
        self._nearby: list[_Pass] = []
        if active:
            sweeps: list[Task] = [block.bind(predicted.only_where(active.cells), after=change_halo)]
            sweeps += nearby_sweeps(block, multigrid.finest, active)
            pending = [Within(active, change[axis], axis) for axis in AXES]
            call = correction(Within(active, multigrid.potential), pending).only_where(active.any_face)
            self._nearby = [pass_of(sweeps, call) for _ in range(MOST_NEARBY)]
        self.divergence = block.bind(
            kernels.divergence(grid, velocity.faces, None, multigrid.source, activity.courant),
            after=Halo(block, for_a_divergence(halos.bounded_velocity)),
        )
        self._refine = block.backend.chain(
            [multigrid.cycle, block.bind(correction(multigrid.potential, None), after=potential_halo)]
        )

    def correct(self, iteration: int, is_nearby: bool) -> Totals:
        """Apply the predicted change and its correction. The total `change` is their square, over the volume."""
        self._share.value = self._relaxation / self._tau.value
        chosen = self._nearby[iteration] if is_nearby else self._whole[min(iteration, 1)]
        chosen.whole()
        self.cycles += not is_nearby
        return chosen.last.totals()

    def project(self, tolerance: float) -> None:
        """Take the divergence out of a starting flow, and leave the pressure alone."""
        self._share.value = 0.0
        self._find_mobility()
        self.refine(tolerance)

    def refine(self, tolerance: float) -> bool:
        """Cycle until no cell's divergence is over the tolerance, in 1/s. Says whether that came about."""
        for _ in range(_MAX_CYCLES):
            if self.divergence.measure()["divergence"] <= tolerance:
                return True
            self._refine()
            self.cycles += 1
        return False
