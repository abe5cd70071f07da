"""Passive tracers, each of which starts with one value in a box and another outside."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar

from ..case.air import Tracer
from ..case.boundaries import Boundaries
from ..case.schema import Case
from ..flow.effect import Effect
from ..flow.fields import Transported
from ..flow.halos import Halos
from ..flow.process import Process
from ..flow.subdomain import Subdomain
from ..mesh import Mesh


def declare(case: Case) -> Iterator[Effect]:
    for tracer in case.tracers:
        yield Effect(
            varies_by_place=False,  # it may, but it does not act on the air
            changes_the_night=False,
            build=partial(PassiveTracer, tracer),
            tracers=(tracer.name,),
            fields=3,
            cost=0.25,
        )


class PassiveTracer(Process):
    def __init__(
        self,
        tracer: Tracer,
        *,
        subdomain: Subdomain,
        boundaries: Boundaries,
        halos: Halos,
        tracers: Mapping[str, Transported],
    ) -> None:
        scalar = tracers[tracer.name]
        scalar.set(partial(_starting_values, tracer, subdomain.mesh))
        halos.set_inflow(scalar.value, Scalar(tracer.background))
        if boundaries.open_axes:
            scalar.allow(tracer.background)


def _starting_values(tracer: Tracer, mesh: Mesh, x: Array, y: Array, z: Array) -> Array:
    inside = np.array(True)
    for line, positions, span in zip(mesh.axes, (x, y, z), (tracer.x, tracer.y, tracer.z), strict=True):
        if span:
            past_start = (positions - span[0]) % line.length if line.periodic else positions - span[0]
            inside = inside & (past_start >= 0) & (past_start <= span[1] - span[0])
    return np.where(inside, tracer.value, tracer.background)
