"""Rotor models: how a fan's loads follow from the flow, and how they lie on its disk."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array

from ...case.fan import Fan
from ...flow.sampling import FieldSampler
from .control import CONTROLS
from .disk import ActuatorDisk, RotorAir
from .pattern import AZIMUTHS

_TABLE_INFLOWS = np.linspace(-1, 3, 41)  # times the speed through the disk in still air


class Rotor(ABC):
    def __init__(self, air: RotorAir, fan: Fan, density: float) -> None:
        self.fan = fan
        self.density = density
        self.control = CONTROLS[fan.control](fan, density)
        self.disk = ActuatorDisk(air, fan, self.control.follows_local_speed)
        self.turning = 1 if fan.rotation == "clockwise" else -1  # seen from behind, so right-handed about the axis

    @abstractmethod
    def drive(self, share: float, gain: float) -> Iterable[float]:
        """Add this share of the load to the flow, on the aimed disk.

        Gives the thrust and the right-handed torque that the cells received, per unit density.
        """

    def push(self, radii: Array, thrust: ArrayLike, torque: ArrayLike = 0.0) -> tuple[float, float]:
        """Add the loads of whole annuli at these radii, per unit density, and give what `drive` gives.

        Loads are indexed [annulus], or [azimuth, annulus] for each of `AZIMUTHS`. Torque turns the air with the rotor.
        """
        received_thrust, received_torque = self._push_later(radii, thrust, torque)
        return received_thrust, received_torque

    def _push_later(self, radii: Array, thrust: ArrayLike, torque: ArrayLike) -> Iterable[float]:
        loads = thrust, np.multiply(self.fan.swirl * self.turning, torque)
        return self.disk.push_annuli(radii, *(np.broadcast_to(load, (len(AZIMUTHS), len(radii))) for load in loads))


class UniformRotor(Rotor):
    """The loads that the control mode asks for, spread evenly, with or without swirl."""

    def drive(self, share: float, gain: float) -> Iterable[float]:
        thrust, torque = self.control.loads(gain, self.disk.mean_loading())
        return self.disk.push(
            share * thrust / self.density, self.fan.swirl * self.turning * share * torque / self.density
        )


class _RadialRotor(Rotor):
    """Loads by annulus, which depend on the air that comes to the rotor."""

    def __init__(self, air: RotorAir, fan: Fan, density: float, radii: Array, thrust_in_still_air: Array) -> None:
        super().__init__(air, fan, density)
        self.radii = radii
        self._mesh = air.subdomain.mesh
        self._pressure_jump = self.disk.pattern.pressure_jump(radii, thrust_in_still_air)
        components = list(zip(air.velocity, range(3), strict=True))
        self._sampler = FieldSampler(air.subdomain, components, len(AZIMUTHS) * len(radii))

    def _oncoming(self, share: float) -> tuple[Array, Array]:
        """The speeds along the axis and with the blades, less what the smeared disk itself induces.

        By momentum theory a pressure jump p per unit density gives U (U − V) = p / 2. Taking out the
        smeared jump's induction, for the model to put back the sharp one's, is the smearing correction.
        """
        level, other = self.disk.in_plane
        cos = np.cos(AZIMUTHS)[:, None]
        sin = np.sin(AZIMUTHS)[:, None]
        points = (*self.fan.position, self.fan.hub_height) + (cos * level + sin * other)[:, None] * self.radii[:, None]
        x, y, z = points.reshape(-1, 3).T
        self._sampler.place(x, y, z + self._mesh.elevation_at(*self.fan.position) - self._mesh.elevation_at(x, y))
        velocity = self._sampler.sample().T.reshape(points.shape)
        through = velocity @ self.disk.along_axis
        around = np.einsum("ari,ai->ar", velocity, cos * other - sin * level)
        jump = share * self._pressure_jump
        mean = through.mean(axis=0)
        induced = jump / np.maximum(2 * np.abs(mean), np.sqrt(np.abs(jump) / 2) + 1e-30)
        return through - induced, self.turning * (around - around.mean(axis=0))


class TableRotor(_RadialRotor):
    """Loads from a table against radius and the mean speed of the oncoming air."""

    def __init__(self, air: RotorAir, fan: Fan, density: float) -> None:
        radii, self._inflows, self._loads = _users_table(fan, density) if fan.loading else _precomputed_table(fan)
        super().__init__(air, fan, density, radii, self._at(0.0)[0])
        self._areas = radii * np.gradient(radii)

    def _at(self, inflow: float) -> Array:
        position = float(np.interp(inflow, self._inflows, np.arange(len(self._inflows))))
        below = self._loads[int(position)]
        above = self._loads[int(np.ceil(position))]
        return np.asarray(below + position % 1 * (above - below))

    def drive(self, share: float, gain: float) -> Iterable[float]:
        inflow = np.average(self._oncoming(share)[0].mean(axis=0), weights=self._areas) if len(self._inflows) > 1 else 0
        return self._push_later(self.radii, *share * self._at(float(inflow) / np.sqrt(share)))


def _users_table(fan: Fan, density: float) -> tuple[Array, Array, Array]:
    """Radii, inflows, and loads [inflow, thrust or torque, annulus], scaled to the ratings by the fan laws."""
    assert fan.loading
    curves = fan.loading.curves()
    edges = np.linspace(min(fan.loading.radius), max(fan.loading.radius), 49)
    radii = (edges[1:] + edges[:-1]) / 2
    loads = np.array([[np.interp(radii, at, load, 0, 0) for load in both] for at, *both in curves.values()])
    still = [np.interp(0, list(curves), sums) for sums in loads.sum(axis=2).T]
    inflows = np.array(list(curves)) * np.sqrt(fan.thrust / fan.loading.totals()[0])
    return radii, inflows, loads * (np.array([fan.thrust, fan.torque]) / still / density)[:, None]


def _precomputed_table(fan: Fan) -> tuple[Array, Array, Array]:
    assert fan.blades
    elements = fan.blades.elements(fan.rpm)
    inflows = fan.axial_speed * _TABLE_INFLOWS
    return elements.radii, inflows, np.stack(elements.loads(inflows[:, None]), axis=1)


class BladeElementRotor(_RadialRotor):
    """Each element's loads from the flow at its own radius and azimuth."""

    def __init__(self, air: RotorAir, fan: Fan, density: float) -> None:
        assert fan.blades
        self._elements = fan.blades.elements(fan.rpm)
        super().__init__(air, fan, density, self._elements.radii, self._elements.loads(0.0)[0])

    def drive(self, share: float, gain: float) -> Iterable[float]:
        """At part load the rotor turns at √share of its speed."""
        thrust, torque = self._elements.loads(*(speed / np.sqrt(share) for speed in self._oncoming(share)))
        return self._push_later(self.radii, share * thrust, share * torque)


ROTORS: dict[str, type[Rotor]] = {"uniform": UniformRotor, "table": TableRotor, "blade-elements": BladeElementRotor}
