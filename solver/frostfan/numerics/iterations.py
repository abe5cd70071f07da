"""Whether a step's SIMPLE iterations have converged, or never will."""

import math
from dataclasses import dataclass

from ..case.schema import Numerics
from ..parallel.totals import Totals

_SLOWEST_SHRINK = 0.9
_DIVERGING = 4  # times the opening change


@dataclass(frozen=True)
class Effort:
    """How hard to work on a step."""

    sweep_pairs: int  # after the first sweep
    tolerance: float  # on the rms error of the velocity, in m/s
    is_retry: bool = False


class Iterations:
    """Their changes are looked at as late as can be, since each look is a wait."""

    FEWEST = 2
    """One is never enough: buoyancy from an extrapolated temperature makes waves grow."""

    def __init__(self, volume: float, effort: Effort, numerics: Numerics) -> None:
        self._volume = volume
        self._effort = effort
        self._numerics = numerics
        self._corrections: list[Totals] = []

    def add(self, correction: Totals) -> None:
        self._corrections.append(correction)

    @property
    def count(self) -> int:
        return len(self._corrections)

    @property
    def are_done(self) -> bool:
        if self.count < self.FEWEST:
            return False
        allowed = self._effort.tolerance + self._numerics.iteration_tolerance * self._opening_change
        return math.isfinite(allowed) and self._error_left <= allowed

    @property
    def have_failed(self) -> bool:
        if self.count < self.FEWEST:  # a retry looks at once, before what is not finite spreads and hides its place
            return self._effort.is_retry and not math.isfinite(self._change(0))
        limit = _DIVERGING * self._opening_change
        is_bounded = math.isfinite(limit) and self._change(-1) <= limit
        return not is_bounded or self.count >= self._numerics.max_iterations

    def _change(self, number: int) -> float:
        """Of the velocity in that iteration, as an rms."""
        return math.sqrt(self._corrections[number]["change"] / self._volume)

    @property
    def _opening_change(self) -> float:
        return max(self._change(0), self._change(1))  # heat from a wall moves no air before the second iteration

    @property
    def _error_left(self) -> float:
        """The sum of the changes still to come, if they keep shrinking as the last one did."""
        last = self._change(-1)
        before = self._change(-2)
        shrink = min(last / before, _SLOWEST_SHRINK) if before else _SLOWEST_SHRINK
        return last * shrink / (1 - shrink)
