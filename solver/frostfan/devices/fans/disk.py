"""Spread a thrust and a torque over the cells of a smeared disk, exactly at every bearing."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from frostfan_kernels import disk as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.disk import GUST_SHAPES
from frostfan_kernels.grid import Vector
from frostfan_kernels.language import AXES, Box, Scalar

from ...case.fan import Fan
from ...flow.fields import Forcing, Stirring
from ...flow.subdomain import Subdomain
from ...mesh import Axis, Mesh
from .pattern import RingPattern
from .pose import direction, in_plane
from .shedding import GustWaves, shed_each_second
from .smearing import effective_area

_SMEARING_REACH = 4  # standard deviations


@dataclass(frozen=True)
class RotorAir:
    """What a rotor reads, and where its force goes."""

    subdomain: Subdomain
    velocity: Vector  # east, north and up
    forcing: Forcing
    density: float
    seed: int
    """Of its gusts."""
    stirring: Stirring | None = None
    """Where its turbulence goes, if the closure models that. Else it is resolved, as gusts."""


def _cells_within(line: Axis, place: float, reach: float) -> tuple[int, int]:
    """The first, and the one past the last. What crosses a periodic side takes the whole axis."""
    low = line.wrapped(place) - reach
    high = line.wrapped(place) + reach
    if line.periodic and (low < line.faces[0] or high > line.faces[-1]):
        return 0, len(line)
    return int(np.searchsorted(line.faces, low)) - 1, int(np.searchsorted(line.faces, high))


def _relief(mesh: Mesh, tower: tuple[float, float]) -> Array:
    """A map of the ground over that at the tower, each column where it is nearest to it."""
    x, y = (place + line.offsets(line.centres, place) for line, place in zip((mesh.x, mesh.y), tower, strict=True))
    return np.asarray(mesh.elevation_at(*np.meshgrid(x, y)) - mesh.elevation_at(*tower))


class ActuatorDisk:
    """Forces here are per unit density. Call `aim`, `weigh`, `push` and `gauge` in turn.

    Their sums are fetched only when they are used, so that all fans share each wait.
    """

    def __init__(self, air: RotorAir, fan: Fan, follows_local_speed: bool = False) -> None:
        block = air.subdomain.block
        mesh = air.subdomain.mesh
        axes = mesh.axes
        tau = air.forcing.tau
        rhs = air.forcing.rhs
        hub = (*fan.position, fan.hub_height)
        self._fan = fan
        self._tilt = fan.tilt
        self._plane_tilt = 0.0 if fan.upright else fan.tilt
        self._direction = [Scalar() for _ in AXES]
        self._normal = [Scalar() for _ in AXES]
        self._push = [Scalar() for _ in AXES]
        self._twist = Scalar()
        cell = math.sqrt(math.prod(np.interp(axes[a].wrapped(hub[a]), axes[a].centres, axes[a].widths) for a in (0, 1)))
        edge = cell if fan.edge is None else max(fan.edge, 1e-3 * cell)
        self.effective_area = effective_area(fan.radius, edge)
        self._waves = GustWaves(fan, air.density, air.seed) if fan.turbulence and not air.stirring else None
        self.has_gusts = self._waves is not None
        if self.has_gusts:  # the speed goes as the root of the load, so an uneven load passes less
            self.effective_area /= (1 - fan.turbulence**2 / 2) ** 2
        self._slowing = math.sqrt(fan.area / self.effective_area)  # of the air, against the real rotor's
        self._gusts = kernels.Gusts(
            [[Scalar() for _ in AXES] for _ in range(2)], [Scalar() for _ in range(GUST_SHAPES)]
        )
        relief = None if mesh.elevation is None else _relief(mesh, fan.position)
        disk = kernels.Disk(
            air.subdomain.grid,
            centres=[block.line(a, axes[a].offsets(axes[a].padded_centres, hub[a])) for a in AXES],
            faces=[block.line(a, axes[a].offsets(axes[a].padded_faces, hub[a])) for a in AXES],
            direction=self._direction,
            normal=self._normal,
            radius=Scalar(fan.radius),
            inverse_smearing=Scalar(1 / fan.smearing),
            inverse_edge=Scalar(1 / edge),
            elevation=None if relief is None else block.filled(block.own_columns(relief)),
            gusts=self._gusts if self._waves else None,
        )
        loading: kernels.Loading = kernels.UniformLoading()
        if follows_local_speed:
            slowest, fastest = (
                Scalar(limit * self._slowing * fan.axial_speed) for limit in fan.controller.speed_limits
            )
            loading = kernels.LocalSpeedLoading(air.velocity, slowest, fastest)
        reach = math.hypot(fan.radius + edge / 2, _SMEARING_REACH * fan.smearing) + cell
        reach *= 1.0 if relief is None else 1.35  # what the steepest ground shears a sphere by
        start, stop = zip(*(_cells_within(axes[a], hub[a], reach) for a in AXES), strict=True)
        near = block.own_part(Box(start, stop))
        self._moments = block.bind(kernels.disk_moments(disk, loading), near)
        self._force = block.bind(kernels.disk_force(disk, loading, self._push, self._twist, tau, rhs), near)
        self._flow = block.bind(kernels.disk_flow(replace(disk, gusts=None), air.velocity), near)
        self._shed: list[Scalar] = []
        if fan.turbulence and (stirring := air.stirring):
            self._shed = [Scalar(), Scalar()]
            stirring.sources.append(block.bind(kernels.disk_stirring(disk, self._shed, stirring.gains), near))
        self.pattern = RingPattern(fan.radius, edge, fan.smearing)
        if fan.model != "uniform" or fan.plugin:
            self._spread = block.bind(kernels.disk_pattern(disk, self.pattern.kernel, tau, rhs), near)

    def aim(self, bearing: float) -> None:
        self.in_plane = np.array(in_plane(bearing, self._plane_tilt))
        for vector, tilt in ((self._direction, self._tilt), (self._normal, self._plane_tilt)):
            for scalar, value in zip(vector, direction(bearing, tilt), strict=True):
                scalar.value = value

    def set_gusts(self, running_time: float) -> None:
        """After `aim`. A rotor that turns the other way has their mirror image."""
        if not self._waves:
            return
        level, other = self.in_plane
        level = level if self._fan.rotation == "clockwise" else -level
        scalars = [*self._gusts.amplitudes, *self._gusts.in_plane[0], *self._gusts.in_plane[1]]
        for scalar, value in zip(scalars, [*self._waves.at(running_time), *level, *other], strict=True):
            scalar.value = value

    def shed(self, thrust: float) -> None:
        """Set the turbulence that the closure will take from it in this step."""
        if self._shed:
            weight = self._by_axis(self._sums, "weight").mean() if thrust else 1.0  # at rest it is not weighed
            for scalar, gain in zip(self._shed, shed_each_second(self._fan, thrust), strict=True):
                scalar.value = gain / weight

    def weigh(self) -> None:
        """Sum the weights at this bearing."""
        self._sums = self._moments.measure_later()

    def mean_loading(self) -> float:
        """The disk's mean of the local speed that loads it, as it would be through the real rotor."""
        return float(self.along_axis**2 @ self._ratios(self._sums, "load", "weight")) / self._slowing

    def push(self, thrust: float, torque: float) -> Iterable[float]:
        """Add the force to the flow, and give the thrust and torque that the cells received."""
        return self._add(thrust * self.along_axis, torque)

    def push_annuli(self, radii: Array, thrust: Array, torque: Array) -> Iterable[float]:
        """The same for loads indexed [azimuth, annulus]. What the mesh misses of them is added evenly."""
        self.pattern.lay(radii, thrust, torque, self.in_plane)
        spread = self._spread.measure()
        forces = self._by_axis(spread, "force")
        rest = self._add(
            thrust.mean(axis=0).sum() * self.along_axis - forces, torque.mean(axis=0).sum() - spread["torque"]
        )
        return map(operator.add, (float(forces @ self.along_axis), spread["torque"]), rest)

    def _add(self, forces: Array, torque: float) -> Iterable[float]:
        """Each component's force is load · (push + twist · lever).

        Three pushes and one twist meet four conditions: the net force and the torque are as asked.
        """
        load, first, second = (self._by_axis(self._sums, name) for name in ("load", "first", "second"))
        mean_lever = first / load
        self._twist.value = float((torque - forces @ mean_lever) / np.sum(second - first * mean_lever))
        for scalar, value in zip(self._push, forces / load - self._twist.value * mean_lever, strict=True):
            scalar.value = value
        return self._force.measure_later().values()

    def gauge(self) -> None:
        """Sum the flow through it."""
        self._through = self._flow.measure_later()

    def axial_speed(self) -> float:
        """The weighted mean of the velocity along the axis."""
        return float(self.along_axis @ self._ratios(self._through, "speed", "weight"))

    @property
    def along_axis(self) -> Array:
        return np.array([scalar.value for scalar in self._direction])

    @staticmethod
    def _by_axis(sums: Mapping[str, float], name: str) -> Array:
        return np.array([sums[f"{name}_{axis}"] for axis in AXES])

    def _ratios(self, sums: Mapping[str, float], above: str, below: str) -> Array:
        return np.asarray(self._by_axis(sums, above) / self._by_axis(sums, below))
