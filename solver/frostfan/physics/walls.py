"""Conduction between the air and a smooth wall whose temperature is held."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import sources
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import AXES, PADDING, Sampled, Z

from ..case.air import LAPSE_RATE
from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported
from ..flow.process import Process
from ..flow.subdomain import Subdomain


def declare(case: Case) -> Iterator[Effect]:
    """For the sides and the top."""
    for axis in AXES:
        for end, wall in zip((0, -1), case.boundaries.ends(axis), strict=True):
            if wall.heat == "fixed" and wall.type != "open" and (axis, end) != (Z, 0):
                has_its_own_temperature = wall.temperature is not None
                yield Effect(
                    varies_by_place=has_its_own_temperature and axis != Z,
                    changes_the_night=has_its_own_temperature,
                    stage=Stage.SURFACES,
                    build=partial(FixedTemperatureWall, axis, end, wall.temperature),
                )


class FixedTemperatureWall(Process):
    def __init__(
        self,
        axis: int,
        end: int,
        reading: float | None,
        *,
        subdomain: Subdomain,
        ambient: Ambient,
        temperature: Transported,
        diffusivity: Diffusivity,
    ) -> None:
        z = subdomain.mesh.z
        held: Sampled = ambient.temperature
        if axis == Z:
            top = ambient.potential(z.length, ambient.elevation) if reading is None else reading + LAPSE_RATE * z.length
            held = subdomain.block.uniform_or_plane(top)
            temperature.allow(np.min(top), np.max(top))
        elif reading is not None:
            held = subdomain.block.line(Z, z.padded(reading + LAPSE_RATE * z.centres))
            temperature.allow(reading, reading + LAPSE_RATE * z.length)
        self.heat_sinks = [conduction(subdomain, diffusivity, axis, end, held)]


def conduction(
    subdomain: Subdomain, diffusivity: Diffusivity, axis: int, end: int, temperatures: Sampled | sources.Shifted
) -> sources.WallConduction:
    line = subdomain.mesh.axes[axis]
    inverse_area = np.zeros(len(line))
    inverse_area[end] = 2 / line.widths[end] ** 2
    beside_wall = subdomain.block.line(axis, np.pad(inverse_area, PADDING))
    return sources.WallConduction(diffusivity, beside_wall, temperatures, subdomain.grid.slopes if axis == Z else None)
