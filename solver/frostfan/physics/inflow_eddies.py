"""Eddies in the incoming wind, for a closure that resolves them. They start where the cells can first hold them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import inflow as kernels
from frostfan_kernels.language import AXES, Box, Scalar, X, Y, Z

from ..case.air import Air
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.fields import Forcing
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from .surface_layer import eddies_in_balance

_WAVES = 12
_SHORTEST = 6  # cells
_SHEET = 2  # cells thick
_FINE = 1.5  # times the narrowest cell


def declare(case: Case) -> Iterator[Effect]:
    if case.turbulence.inflow_eddies and (wind := case.air.wind):
        for axis in case.boundaries.open_axes:
            if abs(wind.velocity(wind.height)[axis]) > 0.1 * wind.speed:
                build = partial(InflowEddies, case.air, axis)
                yield Effect(varies_by_place=True, changes_the_night=True, stage=Stage.SOURCES, build=build)


class InflowEddies(Process):
    """Random waves with Kolmogorov's spectrum, and the energy of a surface layer under the starting inversion.

    They follow from the time alone, so the night without fans gets the very same.
    """

    def __init__(self, air: Air, axis: int, *, subdomain: Subdomain, forcing: Forcing) -> None:
        block = subdomain.block
        mesh = subdomain.mesh
        crossed = mesh.axes[axis]
        other = Y if axis == X else X
        z = mesh.z
        speeds = air.wind_at(z.centres)[axis]
        mean_speed = float(np.average(speeds, weights=z.widths))
        fine = np.flatnonzero(crossed.widths <= _FINE * crossed.widths.min())
        first = fine[0] + 1 if mean_speed > 0 else fine[-1] - _SHEET
        first = max(min(first, len(crossed) - _SHEET), 0)
        sheet = np.zeros(len(crossed))
        sheet[first : first + _SHEET] = 1 / crossed.widths[first : first + _SHEET].sum()

        shortest = _SHORTEST * crossed.widths[first]
        lengths = np.geomspace(shortest, max(z.length, 2 * shortest), _WAVES)
        random = np.random.default_rng([air.noise.seed if air.noise else 0, axis])
        along, up, downwind = 2 * np.pi / lengths * random.uniform(0.7, 1.4, (3, _WAVES))
        self._frequencies = (downwind * abs(mean_speed))[:, None] * random.uniform(0.8, 1.2, (_WAVES, len(AXES)))
        self._phases = random.uniform(0, 2 * np.pi, self._frequencies.shape)
        # A product of three cosines has a mean square of 1/8.
        self._amplitudes = np.sqrt(8 * lengths ** (2 / 3) / np.sum(lengths ** (2 / 3)))[:, None]
        self._scalars = [[Scalar() for _ in AXES] for _ in lengths]
        shifts = random.uniform(0, 2 * np.pi, (2, _WAVES))
        waves = [
            kernels.Wave(
                block.line(other, np.cos(along[n] * mesh.axes[other].padded_centres + shifts[0, n])),
                block.line(Z, np.cos(up[n] * z.padded_centres + shifts[1, n])),
                self._scalars[n],
            )
            for n in range(_WAVES)
        ]
        # Each component is to get 2k/3, and the pressure takes back a third of what it is given.
        strength = np.abs(speeds) * np.sqrt(eddies_in_balance(air, z.centres)[0])
        lines = block.line(axis, crossed.padded(sheet)), block.line(Z, z.padded(strength))
        cells = block.own_part(Box.of_shape(*mesh.shape).with_range(axis, int(first), int(first) + _SHEET))
        self._stir = block.bind(kernels.stir_inflow(subdomain.grid, waves, *lines, forcing.tau, forcing.rhs), cells)

    def prepare(self, step: Step) -> None:
        amplitudes = self._amplitudes * np.cos(self._frequencies * step.end + self._phases)
        for scalars, values in zip(self._scalars, amplitudes, strict=True):
            for scalar, value in zip(scalars, values, strict=True):
                scalar.value = value
        self._stir()
