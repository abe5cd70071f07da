"""When a device runs: by the clock, and by its thermostat."""

import math
from typing import Any

import numpy as np

from ..case.humidity import VAPOUR, vapour_of, wet_bulb
from ..case.protection import Switched, Thermostat
from ..case.schema import Case
from ..flow.ambient import INCOMING_VAPOUR
from ..flow.instruments import Instruments, PointSampler
from ..flow.process import Process, Step, own_time

_LONGEST_BETWEEN_LOOKS = 10.0  # s
_DIFFERENTIAL = 1.0  # K, from switching on to switching off
_WIND_HEIGHT = 2.0  # m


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


class _Sensor:
    """A thermostat's own, and one like it in the air that comes in, which no device has warmed."""

    def __init__(
        self, instruments: Instruments, case: Case, thermostat: Thermostat, place: tuple[float, float]
    ) -> None:
        self._thermostat = thermostat
        self._air = case.air.with_a_dew_point()
        self._ambient = instruments.ambient
        self._centres = instruments.subdomain.mesh.z.centres
        self._sampler = PointSampler(instruments, 1)
        self._sampler.place(*np.array([[*(thermostat.position or place), thermostat.height]]).T)

    def _on_its_bulb(self, temperature: float, vapour: float) -> float:
        air = self._air
        if self._thermostat.bulb == "dry":
            return float(temperature)
        assert air.dew_point is not None
        vapour = vapour if air.moisture else float(vapour_of(air.dew_point, temperature))
        return float(wet_bulb(temperature, vapour, air.heat_capacity))

    def _incoming(self, name: str, height: float) -> float:
        return float(np.interp(height, self._centres, self._ambient.incoming.get(name, 0 * self._centres)))

    def own(self) -> float:
        now = self._sampler.sample()
        return self._on_its_bulb(now["temperature"][0], now.get(f"tracer_{VAPOUR}", [0.0])[0])

    def outside(self) -> float:
        height = self._thermostat.height
        temperature = float(self._ambient.on_mesh(height, 0.0)) + self._incoming("warming", height)
        return self._on_its_bulb(temperature, self._incoming(INCOMING_VAPOUR, height))

    def wind(self) -> float:
        return math.hypot(*(self._incoming(name, _WIND_HEIGHT) for name in "uv"))


class Switch:
    """A device warms its own sensor. So unless it `may_cycle`, it runs until the night itself has warmed."""

    def __init__(
        self,
        instruments: Instruments,
        case: Case,
        settings: Switched,
        place: tuple[float, float],
        may_cycle: bool = False,
    ) -> None:
        self._settings = settings
        self._heeds_the_outside = bool(case.boundaries.open_axes) and not may_cycle
        self._over_the_outside = 0.0  # what its sensor read, as it last switched on
        self.times = [] if settings.thermostat else by_the_clock(settings)
        if settings.thermostat:
            self._sensor = _Sensor(instruments, case, settings.thermostat, place)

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
        elif self._sensor.wind() > (thermostat.wind_limit or math.inf):
            switches = is_on
        else:
            switches = self._is_warm_again(thermostat) if is_on else self._is_cold(thermostat)
        if switches:
            self.times.append(time)

    def _is_cold(self, thermostat: Thermostat) -> bool:
        reading = self._sensor.own()
        self._over_the_outside = reading - self._sensor.outside()
        return reading < thermostat.on_below

    def _is_warm_again(self, thermostat: Thermostat) -> bool:
        limit = thermostat.on_below + _DIFFERENTIAL if thermostat.off_above is None else thermostat.off_above
        if self._heeds_the_outside and self._sensor.outside() + self._over_the_outside <= limit:
            return False
        return self._sensor.own() > limit

    def share_of(self, step: Step) -> float:
        """For which it is on."""
        return (running_time(self.times, step.end) - running_time(self.times, step.start)) / step.duration

    def save(self) -> dict[str, Any]:
        return {"switches": list(self.times), "over_the_outside": self._over_the_outside}

    def restore(self, saved: dict[str, Any]) -> None:
        if self._settings.thermostat:
            self.times = list(saved["switches"])
            self._over_the_outside = saved["over_the_outside"]

    def first_start(self) -> float:
        return self.times[0] if self.times else math.inf

    def until_next(self, time: float) -> float:
        """How long a step may be, so as not to pass a switching by much."""
        return min(self.until_the_clock(time), _LONGEST_BETWEEN_LOOKS if self._settings.thermostat else math.inf)

    def until_the_clock(self, time: float) -> float:
        return min((each - time for each in by_the_clock(self._settings) if each > time + 1e-9), default=math.inf)


class Device(Process):
    """What protects the crop, and can be switched."""

    switch: Switch
    yields_to_a_fixed_step = True  # so that the step's own effect on a jet can be studied

    def start(self, resumed: bool) -> None:
        if not resumed:
            self.switch.look(own_time(self, 0.0))

    def leap(self, step: Step) -> None:
        self.switch.look(step.end)

    def last_switching(self, time: float) -> float:
        """Both are on the run's clock."""
        past = [each for each in self.switch.times if each <= own_time(self, time) + 1e-9]
        return max(past, default=-math.inf) - self.head_start

    def until_the_clock_switches(self, time: float) -> float:
        return self.switch.until_the_clock(own_time(self, time))

    def first_start(self) -> float:
        """On the run's clock."""
        return self.switch.first_start() - self.head_start

    def spells(self, time: float) -> list[dict[str, float]]:
        """Those in which it has run, until a time on the run's clock."""
        edges = [min(max(each - self.head_start, 0.0), time) for each in (*self.switch.times, math.inf)]
        pairs = zip(edges[::2], edges[1::2], strict=False)
        return [{"start": start, "stop": stop} for start, stop in pairs if stop > start]

    def running_time(self, time: float) -> float:
        """In this run, until a time on its clock."""
        return running_time(self.switch.times, own_time(self, time)) - running_time(self.switch.times, self.head_start)
