"""The lasting warming is a mean over whole sweeps, once the start has passed. This says when that is."""

import math
from collections.abc import Iterable

from .output import Output
from .schema import Case

SETTLING = 600.0  # s; the warming near a fan has stopped growing by then (docs/results.md)
_LEAST_SETTLING = 300.0
_USUAL_MEAN = 600.0
_LEAST_STEADY_MEAN = 60.0  # for fans that do not sweep, and heaters
_MOST_SWEEPS_TO_MEET = 4
_ROUND_OFF = 1e-9


def mean_period(case: Case) -> float:
    """The time in which every fan makes whole sweeps; or if that is long, the slowest sweep."""
    periods = [fan.sweep.period for fan in case.fans if fan.sweep]
    slowest = max(periods, default=0.0)
    for count in range(1, _MOST_SWEEPS_TO_MEET + 1):
        if all(abs(math.remainder(count * slowest, period)) < 1e-3 * period for period in periods):
            return count * slowest
    return slowest


def default_mean_from(case: Case) -> float:
    if not case.is_protected or case.time.steady:
        return 0.0
    last_start = max(each.start for each in case.devices)
    return last_start + max([SETTLING, *(fan.sweep.period for fan in case.fans if fan.sweep)])


def default_end(output: Output) -> float:
    period = output.mean_period or _USUAL_MEAN
    return output.mean_from + period * math.ceil(_USUAL_MEAN / period - _ROUND_OFF)


def whole_periods(output: Output, time: float) -> int:
    """Those that have passed since `mean_from`."""
    return max(math.floor((time - output.mean_from) / output.mean_period + _ROUND_OFF), 0) if output.mean_period else 0


def mean_start(output: Output, time: float) -> float:
    """Until `mean_from` has passed, the run so far stands in."""
    return output.mean_from if time > output.mean_from + _ROUND_OFF else 0.0


def mean_span(output: Output, time: float) -> tuple[float, float]:
    """What the time means cover at this time: the whole periods, or until there is one, all that there is."""
    count = whole_periods(output, time)
    return mean_start(output, time), output.mean_from + count * output.mean_period if count else time


def reported_span(case: Case, time: float) -> tuple[float, float]:
    """A steady run's means are of its last moment."""
    return (time, time) if case.time.steady else mean_span(case.output, time)


def is_lasting(case: Case, time: float, first_starts: Iterable[float]) -> bool:
    """`first_starts` are the times at which each fan and group of heaters first ran."""
    if case.time.steady:
        return time > 0
    output = case.output
    start, end = mean_span(case.output, time)
    sweep = max((fan.sweep.period for fan in case.fans if fan.sweep), default=0.0)
    settling = min(sweep or _LEAST_SETTLING, _LEAST_SETTLING)
    is_settled = all(first + settling <= start + _ROUND_OFF for first in first_starts if first < end)
    is_whole = whole_periods(output, time) > 0 if output.mean_period else end - start >= _LEAST_STEADY_MEAN
    sweeps = (end - start) / sweep if sweep and output.mean_period else 0.0
    return is_settled and is_whole and abs(sweeps - round(sweeps)) < 0.01
