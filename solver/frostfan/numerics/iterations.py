"""Whether a step's SIMPLE iterations have converged, or never will."""

import math
from dataclasses import dataclass

from ..case.schema import Numerics
from ..parallel.totals import Totals

MOST_NEARBY = 4
_SLOWEST_SHRINK = 0.9
_DIVERGING = 4  # times the opening change


@dataclass(frozen=True)
class Effort:
    """How hard to work on a step."""

    sweep_pairs: int  # after the first sweep
    tolerance: float  # on the rms error of the velocity, in m/s
    nearby: int = 0  # the first iterations, in which only the active columns' pressure is corrected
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
        self.planned = max(self.FEWEST, effort.nearby + 1)

    def add(self, correction: Totals) -> None:
        self._corrections.append(correction)

    @property
    def count(self) -> int:
        return len(self._corrections)

    @property
    def are_done(self) -> bool:
        return self.count >= self.planned and self._suffice(self.count)

    @property
    def needed(self) -> int:
        """The fewest that would have done."""
        return next(count for count in range(self.FEWEST, self.count + 1) if self._suffice(count))

    @property
    def have_failed(self) -> bool:
        if self.count < self.planned:  # a retry looks at once, before what is not finite spreads and hides its place
            return self._effort.is_retry and not math.isfinite(self._change(0))
        limit = _DIVERGING * self.opening_change
        is_bounded = math.isfinite(limit) and self._change(self.count - 1) <= limit
        return not is_bounded or self.count >= self._numerics.max_iterations

    @property
    def opening_change(self) -> float:
        """About how far the step ends from its linear extrapolation."""
        return max(self._change(0), self._change(1))  # heat from a wall moves no air before the second iteration

    def _change(self, number: int) -> float:
        """Of the velocity in that iteration, as an rms. The quiet columns' one change may be added in a later one."""
        correction = self._corrections[number]
        squared = correction["change"]
        if number == 0:
            squared += self._corrections[self._effort.nearby].get("quiet_change", 0.0)
        elif number > self._effort.nearby:
            squared += correction.get("quiet_change", 0.0)
        return math.sqrt(squared / self._volume)

    def _suffice(self, count: int) -> bool:
        """By the sum of the changes still to come, if they keep shrinking as the last one did."""
        last = self._change(count - 1)
        before = self._change(count - 2)
        shrink = min(last / before, _SLOWEST_SHRINK) if before else _SLOWEST_SHRINK
        allowed = self._effort.tolerance + self._numerics.iteration_tolerance * self.opening_change
        return math.isfinite(allowed) and last * shrink / (1 - shrink) <= allowed
