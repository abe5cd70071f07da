"""A layer under the lid that absorbs gravity waves."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from frostfan_kernels import sources
from frostfan_kernels.language import Z

from ..case.boundaries import Top
from ..case.schema import Case
from ..flow.effect import Effect
from ..flow.fields import Velocity
from ..flow.process import Process
from ..flow.subdomain import Subdomain


def declare(case: Case) -> Iterator[Effect]:
    if case.boundaries.top.damping:
        yield Effect(varies_by_place=False, changes_the_night=False, build=partial(DampingLayer, case.boundaries.top))


class DampingLayer(Process):
    """Damping only the vertical motion absorbs waves and leaves the wind and the heat alone (Klemp et al. 2008)."""

    def __init__(self, top: Top, *, subdomain: Subdomain, velocity: Velocity) -> None:
        z = subdomain.mesh.z
        depth = np.clip(1 - (z.length - z.padded_faces) / top.damping, 0, 1)
        strength = subdomain.block.line(Z, np.sin(np.pi / 2 * depth) ** 2 / top.damping_time)
        self.drags = [sources.VerticalDamping(strength, velocity.faces[Z])]
