"""Choose each step's length and effort from what the last step measured."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from frostfan_kernels.scalars import Bounds

from ..case.schema import Numerics
from ..flow.subdomain import Subdomain
from .iterations import MOST_NEARBY, Effort

_GROWTH = 1.25
_GENTLE_STEP = 1.0  # s
_LARGEST_RATIO = 2.0  # between two steps; backward differences are unstable past 1 + √2
_LARGEST_PHASE = 0.5  # radians of the fastest buoyancy oscillation in a step
_EXPLICIT_COURANT = 0.5  # a step this short is accurate whatever the estimate, which may be noise
_CELLS_PER_PAIR = 6.0  # the fastest air is a thin jet, whose error the next iteration mends
_CELLS_PER_PAIR_IN_WIND = 1.5  # a wind fills the domain, and with fewer sweeps its error grows
_MOSTLY_QUIET = 0.2  # the share of active cells up to which sweeps on them are cheaper than a V-cycle
_STEADY_CHANGE = 0.01  # of the rms speed; a step that changes less is solved as if it changed this much


@dataclass
class Measures:
    """Of the flow after the last step. Speeds are rms over the domain."""

    crossing_rate: float = 0.0  # the Courant number of a one-second step, with horizontal diffusion
    buoyancy_frequency: float = 0.0
    speed: float = 0.0
    change: float = 0.0
    predictor_error: float = 0.0  # how far the step ended from its linear extrapolation
    active_share: float = 1.0
    iterations: int = 0  # that it needed
    duration: float = 0.0
    ceiling: float = math.inf  # on the next step; it falls at a failure and then recovers


class StepControl:
    def __init__(
        self,
        subdomain: Subdomain,
        temperatures: Bounds,
        numerics: Numerics,
        fixed_step: float | None,
        buoyancy_per_kelvin: float,
    ) -> None:
        mesh = subdomain.mesh
        self._numerics = numerics
        self._fixed_step = fixed_step
        self._buoyancy_per_kelvin = buoyancy_per_kelvin
        self._temperatures = temperatures
        self._volume = mesh.volume
        self._cells = mesh.cells
        self._usual_width = min(float(np.median(axis.widths)) for axis in (mesh.x, mesh.y))
        self._round_off = 10 * float(np.finfo(subdomain.block.backend.dtype).eps)
        self.last = Measures()

    def observe(
        self, totals: Mapping[str, float], duration: float, predictor_error: float = 0.0, iterations: int = 0
    ) -> bool:
        """The solver's measures after a step, or at the start with no duration. Says whether they are finite."""
        if not all(map(math.isfinite, totals.values())):
            return False
        self.last = Measures(
            crossing_rate=totals["crossing_rate"],
            buoyancy_frequency=math.sqrt(self._buoyancy_per_kelvin * totals["temperature_gradient"]),
            speed=math.sqrt(totals["size"] / self._volume),
            change=math.sqrt(totals["change"] / self._volume),
            predictor_error=predictor_error,
            active_share=totals["active_cells"] / self._cells,
            iterations=iterations,
            duration=duration,
            ceiling=_GROWTH * min(self.last.ceiling, _LARGEST_RATIO / _GROWTH * duration) if duration else math.inf,
        )
        return True

    def start_gently(self) -> None:
        """With no step behind it."""
        self.last = replace(self.last, duration=0.0, ceiling=_GENTLE_STEP)

    def reject(self, duration: float) -> None:
        self.last.ceiling = duration / 2

    @property
    def is_fixed(self) -> bool:
        return bool(self._fixed_step)

    def longest_step(self, process_limit: float) -> float:
        last = self.last
        if self._fixed_step:
            return min(self._fixed_step, last.ceiling, process_limit)
        return min(
            process_limit,
            last.ceiling,
            _over(_LARGEST_PHASE, last.buoyancy_frequency),
            _over(self._numerics.courant, last.crossing_rate),
            max(self._accurate_step(), _over(_EXPLICIT_COURANT, last.crossing_rate)),
        )

    def _accurate_step(self) -> float:
        """The predictor's error grows as the step squared. With no step behind it yet, start gently."""
        last = self.last
        if not last.duration:
            return 0.0
        return last.duration * math.sqrt(_over(self._numerics.step_tolerance * last.speed, last.predictor_error))

    def effort(self, duration: float, is_retry: bool) -> Effort:
        """A sweep carries news one cell downstream, so faster flow takes more of them."""
        last = self.last
        pairs_for_the_jet = last.crossing_rate / _CELLS_PER_PAIR
        pairs_for_the_wind = last.speed / self._usual_width / _CELLS_PER_PAIR_IN_WIND
        sweep_pairs = min(1 + int(max(pairs_for_the_jet, pairs_for_the_wind) * duration), 6)
        expected_change = last.change * duration / last.duration if last.duration else 0.0
        warmest = max(abs(self._temperatures.low.value), abs(self._temperatures.high.value))
        noise = self._round_off * (last.speed + duration * self._buoyancy_per_kelvin * warmest)
        tolerance = self._numerics.iteration_tolerance * (expected_change + _STEADY_CHANGE * last.speed)
        is_quiet = last.active_share < _MOSTLY_QUIET and not is_retry
        nearby = min(last.iterations - 1, MOST_NEARBY) if is_quiet and last.iterations else 0
        return Effort(sweep_pairs, tolerance + noise, nearby, is_retry)


def _over(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.inf
