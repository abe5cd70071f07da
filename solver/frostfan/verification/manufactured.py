"""A manufactured solution with buoyancy, on a mesh stretched along every axis."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Z
from frostfan_kernels.sources import Supply

from ..flow.effect import Effect
from ..flow.fields import Transported
from ..flow.process import Process
from ..flow.subdomain import Subdomain
from .findings import Finding
from .trial import Trial, finished, lines, values

Exact = Callable[[Array, Array, Array], Array]

# As in the case file.
_VISCOSITY = 0.1
_DIFFUSIVITY = 0.2
_BUOYANCY_PER_KELVIN = 1.0
_LEAST_ORDER = 1.9
_NUDGE = 1e-4

# Free of divergence, and true to slip, adiabatic walls at 0 and π. The pressure is 0.
_VELOCITY: list[Exact] = [
    lambda x, y, z: np.sin(x) * np.cos(y) * np.cos(z),
    lambda x, y, z: -0.3 * np.cos(x) * np.sin(y) * np.cos(z),
    lambda x, y, z: -0.7 * np.cos(x) * np.cos(y) * np.sin(z),
]


def _temperature(x: Array, y: Array, z: Array) -> Array:
    return np.asarray(np.cos(x) * np.cos(z) + 0.5 * np.cos(y) - np.cos(z))


def _nudged(position: Sequence[Array], axis: int, distance: float) -> list[Array]:
    return [part + distance if along == axis else part for along, part in enumerate(position)]


def _transport(exact: Exact, diffusivity: float, *position: Array) -> Array:
    """Convection minus diffusion, by differences over a distance far below any cell's."""
    result = np.zeros(())
    for axis in AXES:
        low = exact(*_nudged(position, axis, -_NUDGE))
        high = exact(*_nudged(position, axis, _NUDGE))
        result = result + _VELOCITY[axis](*position) * (high - low) / (2 * _NUDGE)
        result = result - diffusivity * (high - 2 * exact(*position) + low) / _NUDGE**2
    return result


def _force(axis: int, x: Array, y: Array, z: Array) -> Array:
    buoyancy = _BUOYANCY_PER_KELVIN * _temperature(x, y, z) if axis == Z else 0.0
    return np.asarray(_transport(_VELOCITY[axis], _VISCOSITY, x, y, z) - buoyancy)


class _Sources(Process):
    """What holds the exact fields steady."""

    def __init__(self, *, subdomain: Subdomain, temperature: Transported) -> None:
        forces = [subdomain.field_of(partial(_force, axis), axis) for axis in AXES]
        heat = subdomain.field_of(partial(_transport, _temperature, _DIFFUSIVITY))
        self.drags = [Supply([[force] for force in forces])]
        self.heat_sinks = [Supply([[heat]])]
        temperature.allow(-5, 5)


def _errors(trial: Trial, cells: int) -> list[float]:
    even = np.linspace(0, 1, cells + 1)
    faces = (even + 0.08 * np.sin(2 * np.pi * even), even - 0.15 * np.sin(np.pi * even), np.expm1(even) / np.expm1(1))
    settings = [lines(axis, np.pi * along) for axis, along in zip("xyz", faces, strict=True)]
    sources = Effect(varies_by_place=True, changes_the_night=True, build=_Sources)
    simulation = trial.simulation("manufactured", settings, [sources])
    flow = simulation.flow
    for axis in AXES:
        flow.velocity.set(axis, _VELOCITY[axis])
    flow.temperature.set(_temperature)
    finished(simulation)
    velocity = [
        values(simulation, flow.velocity.faces[axis]) - flow.subdomain.evaluate(_VELOCITY[axis], axis) for axis in AXES
    ]
    temperature = values(simulation, flow.temperature.value) - flow.subdomain.evaluate(_temperature)
    return [float(np.sqrt(np.mean(np.square(error)))) for error in (velocity, temperature)]


def manufactured(trial: Trial) -> Iterator[Finding]:
    """The order of the rms error between the two finest meshes. The error is what it lacks of 2."""
    counts = np.array([16, 32] if trial.quick else [16, 32, 64])
    velocity_errors, temperature_errors = np.transpose([_errors(trial, count) for count in counts])
    axes = trial.figure.subplots()
    for name, errors in (("velocity", velocity_errors), ("temperature", temperature_errors)):
        order = float(np.log2(errors[-2] / errors[-1]))
        yield Finding(f"order of the {name}", order, 2.0, max(1 - order / 2, 0.0), 1 - _LEAST_ORDER / 2)
        axes.loglog(counts, errors, "o-", label=name)
    axes.loglog(counts, errors[0] * (counts[0] / counts) ** 2 / 2, "k:", label="second order")
    axes.set(xlabel="cells along each axis", ylabel="rms error")
    axes.legend()
