"""When a fan or a group of heaters runs: by the clock, and by its thermostat."""

import math

import numpy as np

from ..case.protection import Switched
from ..flow.instruments import Instruments, PointSampler
from ..flow.process import Process, own_time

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
    def __init__(self, instruments: Instruments, settings: Switched, place: tuple[float, float]) -> None:
        self._settings = settings
        self.times = [] if settings.thermostat else by_the_clock(settings)
        if thermostat := settings.thermostat:
            self._sensor = PointSampler(instruments, 1)
            self._sensor.place(*np.array([[*(thermostat.position or place), thermostat.height]]).T)

    def look(self, time: float) -> None:
        """Read the thermostat, if there is one."""
        settings = self._settings
        thermostat = settings.thermostat
        if not thermostat or time < settings.start:
            return
        is_on = len(self.times) % 2 == 1
        if settings.stop is not None and time >= settings.stop:
            switches = is_on
        elif self.times and time - self.times[-1] < thermostat.least_time:
            switches = False
        else:
            reading = self._sensor.sample()["temperature"][0]
            off_above = math.inf if thermostat.off_above is None else thermostat.off_above
            switches = reading > off_above if is_on else reading < thermostat.on_below
        if switches:
            self.times.append(time)

    def first_start(self) -> float:
        return self.times[0] if self.times else math.inf

    def until_next(self, time: float) -> float:
        """How long a step may be, so as not to pass a switching by much."""
        coming = [switch - time for switch in by_the_clock(self._settings) if switch > time + 1e-9]
        return min([*coming, _LONGEST_BETWEEN_LOOKS if self._settings.thermostat else math.inf])


class Device(Process):
    """What protects the crop, and can be switched."""

    switch: Switch
    yields_to_a_fixed_step = True  # so that the step's own effect on a jet can be studied

    def start(self, resumed: bool) -> None:
        if not resumed:
            self.switch.look(own_time(self, 0.0))

    def first_start(self) -> float:
        """On the run's clock."""
        return self.switch.first_start() - self.head_start

    def running_time(self, time: float) -> float:
        """In this run, until a time on its clock."""
        return running_time(self.switch.times, own_time(self, time)) - running_time(self.switch.times, self.head_start)
