"""Bring a scalar back within its bounds, and conserve it."""

from frostfan_kernels import scalars as kernels
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.relaxation import UpwindMatrix

from ..flow.fields import Transported
from ..parallel.block import Block
from ..parallel.halo import Bounded, Halo

_TOLERANCE = 0.002  # of the scalar's range
_MOST_ROUNDS = 60
_ROUNDS_TO_HALVE = 24  # it moves a cell a round, and may have two long steps' travel to go before it finds room


class OvershootRepair:
    def __init__(self, block: Block, matrix: UpwindMatrix, scalar: Transported, spare: Field) -> None:
        value = scalar.value
        bounds = scalar.bounds
        self._excess_per_room = Scalar()
        self._share = block.bind(kernels.share_overshoot(matrix, value, bounds, spare))
        self._pass = block.bind(
            kernels.pass_overshoot(matrix, spare, bounds, value), after=Halo(block, [Bounded(spare)])
        )
        self._weigh = block.bind(kernels.weigh_overshoot(matrix.grid, value, bounds))
        self._spread = block.bind(kernels.spread_overshoot(bounds, self._excess_per_room, value))

    def __call__(self, overshoot: float, scale: float) -> bool:
        """Pass the excess downstream. Says whether the scalar ends within its bounds."""
        history = [overshoot]
        while history[-1] > _TOLERANCE * scale:
            stalled = len(history) > _ROUNDS_TO_HALVE and history[-1] > history[-1 - _ROUNDS_TO_HALVE] / 2
            if stalled or len(history) > _MOST_ROUNDS:
                return self._spread_everywhere(scale)
            self._share()
            history.append(self._pass.measure()["overshoot"])
        return True

    def _spread_everywhere(self, scale: float) -> bool:
        """For excess that circles in an eddy of air at the bound, and so finds no room downstream."""
        totals = self._weigh.measure()
        if abs(totals["excess"]) * scale > totals["room"]:
            return False
        self._excess_per_room.value = totals["excess"] / (totals["room"] or 1.0)
        self._spread()
        return True
