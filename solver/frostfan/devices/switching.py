"""When a fan or a group of heaters runs: by the clock, and by its thermostat."""

import math

import numpy as np

from ..case.protection import Switched
from ..flow.instruments import PointSampler
from ..flow.state import Flow

_LONGEST_BETWEEN_LOOKS = 10.0  # s


def by_the_clock(settings: Switched) -> list[float]:
    return [settings.start] if settings.stop is None else [settings.start, settings.stop]


def running_time(switches: list[float], time: float) -> float:
    """`switches` are the times at which it goes on, off, on, and so on."""
    return sum((-1) ** number * max(time - switch, 0.0) for number, switch in enumerate(switches))


def load_share(switches: list[float], ramp: float, time: float) -> float:
    """0 to 1: it rises linearly over the ramp after each start, and falls over it after each stop."""
    share = 0.0
    for number, (start, stop) in enumerate(zip(switches, [*switches[1:], math.inf], strict=False)):
        if time > start:
            share = min(max(share + (-1) ** number * (min(time, stop) - start) / (ramp or 1e-30), 0.0), 1.0)
    return share


def keeps_its_schedule(settings: Switched, earlier: Switched, *more_keys: str) -> bool:
    return all(getattr(settings, key) == getattr(earlier, key) for key in (*Switched.model_fields, *more_keys))


class Switch:
    def __init__(self, flow: Flow, settings: Switched, place: tuple[float, float]) -> None:
        self._settings, self.times = settings, [] if settings.thermostat else by_the_clock(settings)
        if thermostat := settings.thermostat:
            self._sensor = PointSampler(flow, 1)
            self._sensor.place(*np.array([[*(thermostat.position or place), thermostat.height]]).T)

    def look(self, time: float) -> None:
        """Read the thermostat, if there is one."""
        settings, is_on = self._settings, len(self.times) % 2
        if not (thermostat := settings.thermostat) or time < settings.start:
            return
        if settings.stop is not None and time >= settings.stop:
            self.times += [time] * is_on
        elif not self.times or time - self.times[-1] >= thermostat.least_time:
            reading = self._sensor.sample()["temperature"][0]
            off_above = math.inf if thermostat.off_above is None else thermostat.off_above
            self.times += [time] * bool(reading > off_above if is_on else reading < thermostat.on_below)

    def first_start(self) -> float:
        return self.times[0] if self.times else math.inf

    def until_next(self, time: float) -> float:
        """How long a step may be, so as not to pass a switching by much."""
        coming = [switch - time for switch in by_the_clock(self._settings) if switch > time + 1e-9]
        return min([*coming, _LONGEST_BETWEEN_LOOKS if self._settings.thermostat else math.inf])
