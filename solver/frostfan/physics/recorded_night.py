"""A night that follows `air.record`: its sky, and the forcing of its air, which is the same in every column."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar, X, Y, Z
from frostfan_kernels.sources import ProfilePush, Supply

from ..case.course import Course
from ..case.humidity import VAPOUR
from ..case.schema import Case
from ..flow.effect import Effect
from ..flow.fields import Velocity
from ..flow.process import Process, Step
from ..flow.steering import INTERVAL, Steering
from ..flow.subdomain import Subdomain

_ALOFT = 2.0  # times the top thermometer's height
_WIND_TIME = 30.0  # s


def declare(case: Case) -> Iterator[Effect]:
    if case.air.record:
        yield Effect(varies_by_place=False, changes_the_night=True, build=partial(RecordedNight, case))
    if case.air.follows_a_wind and not case.boundaries.open_axes:
        yield Effect(varies_by_place=False, changes_the_night=True, build=partial(RecordedWind, case))


class RecordedNight(Process):
    """As the forcing knows no place, it leaves what terrain, trees and fans do to the air as it is."""

    heat_term = "record"

    def __init__(self, case: Case, *, subdomain: Subdomain, steering: Steering) -> None:
        self._block = subdomain.block
        self._z = z = subdomain.mesh.z
        self._course = Course(case.air)
        self._spin_up = case.time.spin_up
        self._steering = steering
        self._heating, self._moistening = (self._block.line(Z, np.zeros_like(z.padded_centres)) for _ in range(2))
        self.heat_sinks = [Supply([[self._heating]])]
        if case.air.moisture:
            self.tracer_sinks = {VAPOUR: [Supply([[self._moistening]])]}
        self._radiation, self._dew_point = Scalar(), Scalar()
        self.provides = {"sky_radiation": self._radiation, "dew_point": self._dew_point}
        heights = self._course.heights
        self._shares = np.array([np.interp(np.log(z.centres), np.log(heights), each) for each in np.eye(len(heights))])
        self._aloft = np.clip(np.log(z.centres / heights[-1]) / np.log(_ALOFT), 0, 1)

    def longest_step(self, time: float) -> float:
        return INTERVAL

    def _so_far(self, time: float) -> Array:
        """The warming and the vapour added, by layer."""
        forced = self._steering.at(time)
        within = np.array([forced.added[:-1] @ self._shares, np.full(len(self._z), forced.added[-1])])
        return np.asarray(within + self._aloft * (forced.added_aloft[:, None] - within))

    def _glowing(self, time: float) -> float:
        """The sky's air is deep. It cools as that above the mast does, and not as a pool at the station."""
        at_first, now = self._course.at(self._course.temperatures[-1], np.array([0.0, time]) - self._spin_up)
        return float(max(now, at_first + self._steering.at(time).added_aloft[0]))

    def before_step(self, step: Step) -> None:
        course = self._course
        self._radiation.value = float(course.radiation(step.end - self._spin_up, self._glowing(step.end)))
        self._dew_point.value = float(course.at(course.dew_points, step.end - self._spin_up))
        rates = (self._so_far(step.end) - self._so_far(step.start)) / step.duration
        for line, rate in zip((self._heating, self._moistening), rates, strict=True):
            self._block.refill(line, self._z.padded(rate))


class RecordedWind(Process):
    """Between periodic sides, as upstream, a push draws the mean wind to the record's.

    From the anemometer up it holds the starting profile's shape, where an even push would let the wind grow all night.
    Beneath, it is even, as a pressure gradient is.
    """

    def __init__(self, case: Case, *, subdomain: Subdomain, velocity: Velocity, steering: Steering) -> None:
        assert case.air.wind
        self._block = subdomain.block
        self._mesh = mesh = subdomain.mesh
        self._velocity = velocity
        self._steering = steering
        self._held_at = np.maximum(mesh.z.centres, case.air.wind.height)
        self._shape = np.hypot(*case.air.wind.model_copy(update={"speed": 1.0}).velocity(self._held_at))
        self.push = np.zeros((2, len(mesh.z)))
        self._lines = [self._block.line(Z, mesh.z.padded(part)) for part in self.push]
        self.forces = [ProfilePush(self._lines)]

    def _mean_wind(self, axis: int) -> Array:
        block = self._block
        own = block.backend.read(self._velocity.faces[axis]).sum(axis=(1, 2), dtype=float)
        mean = block.comm.stack(own).sum(axis=0) / self._mesh.cell_areas.size
        return np.asarray(np.interp(self._held_at, self._mesh.z.centres, mean))

    def before_step(self, step: Step) -> None:
        wanted = self._steering.at(step.end).wind[:, None] * self._shape
        self.push = (wanted - [self._mean_wind(axis) for axis in (X, Y)]) / _WIND_TIME
        for line, part in zip(self._lines, self.push, strict=True):
            self._block.refill(line, self._mesh.z.padded(part))
