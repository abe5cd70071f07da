"""Open sides, through which the wind comes in, and the jet and gravity waves leave."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from frostfan_kernels import open_sides as kernels
from frostfan_kernels.history import copy
from frostfan_kernels.language import AXES, Box, Field, Scalar

from ..case.air import Air
from ..case.boundaries import Boundaries
from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect, Stage
from ..flow.fields import Velocity
from ..flow.halos import Halos
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain

_STORED = ("side_u", "side_v")


def declare(case: Case) -> Iterator[Effect]:
    if axes := case.boundaries.open_axes:
        yield Effect(
            varies_by_place=False,
            changes_the_night=False,
            stage=Stage.SIDES,
            build=partial(OpenSides, case.air),
            fields=len(axes),
            stores=tuple(_STORED[axis] for axis in axes),
        )


@dataclass(frozen=True)
class _Side:
    kernel: kernels.OpenSide
    cells: Box
    """Those beside it, on this block."""
    is_high: bool
    area: float
    excess_speed: Scalar
    """What it gives up, to balance the others."""


class OpenSides(Process):
    """Once a step, each side's flow follows a radiation condition. Then the outflow is made to equal the inflow.

    The pressure treats the sides as walls.
    """

    def __init__(
        self,
        air: Air,
        *,
        subdomain: Subdomain,
        boundaries: Boundaries,
        halos: Halos,
        ambient: Ambient,
        velocity: Velocity,
    ) -> None:
        block = subdomain.block
        mesh = subdomain.mesh
        # A checkpoint holds no ghosts, so the cell beside each face keeps its flow.
        self.state = {_STORED[axis]: block.field() for axis in boundaries.open_axes}
        sides = []
        for axis in boundaries.open_axes:
            last = self.state[_STORED[axis]]
            block.backend.write(last, air.wind_at(mesh.z.centres)[axis][:, None, None])
            for is_high, wall in zip((False, True), boundaries.ends(axis), strict=True):
                if wall.type == "open":
                    sides.append(_side(subdomain, ambient, velocity, last, axis, is_high))

        self._ambient = ambient
        self._lengths = [axis.length for axis in mesh.axes]
        self._sides = sides
        self._duration, self._wave_speed = Scalar(), Scalar()
        self._anchoring = [Scalar(), Scalar()]
        self._radiate = []
        for side in sides:
            anchoring = self._anchoring[side.kernel.axis]
            call = kernels.radiate(subdomain.grid, side.kernel, self._wave_speed, self._duration, anchoring)
            self._radiate.append(block.bind(call, side.cells))
        self._follow_the_ambient_air()

        even_out = [block.bind(kernels.even_out(side.kernel, side.excess_speed), side.cells) for side in sides]
        self._even_out = block.backend.chain([*even_out, halos.of(velocity=True)])
        self._keep = block.backend.chain(block.bind(copy([s.kernel.face], [s.kernel.last]), s.cells) for s in sides)
        self._place = block.backend.chain(block.bind(copy([s.kernel.last], [s.kernel.face]), s.cells) for s in sides)

    def start(self, resumed: bool) -> None:
        self._place()

    def _follow_the_ambient_air(self) -> None:
        ambient = self._ambient
        self._wave_speed.value = wave_speed = ambient.wave_speed()
        wind_speed = float(np.hypot(ambient.incoming["u"], ambient.incoming["v"]).mean())
        for anchoring, length in zip(self._anchoring, self._lengths, strict=False):
            anchoring.value = 2 * (wave_speed + wind_speed) / length

    def adjust_guess(self, step: Step) -> None:
        if self._ambient.changes:
            self._follow_the_ambient_air()
        self._duration.value = step.duration
        self._flows = [side.measure_later() for side in self._radiate]

    def prepare(self, step: Step) -> None:
        """The sides where the wind does not blow in are free to balance the others."""
        are_free = [not self._ambient.blows_in(side.kernel.axis, side.is_high) for side in self._sides]
        free_area = sum(side.area for side, is_free in zip(self._sides, are_free, strict=True) if is_free)
        outflow = sum(side["outflow"] for side in self._flows)
        for side, is_free in zip(self._sides, are_free, strict=True):
            side.excess_speed.value = outflow / free_area if is_free else 0.0
        self._even_out()

    def accept(self, step: Step) -> None:
        self._keep()


def _side(subdomain: Subdomain, ambient: Ambient, velocity: Velocity, last: Field, axis: int, is_high: bool) -> _Side:
    low_faces = velocity.faces[axis]
    high_faces = low_faces.view_from(tuple(1 if each == axis else 0 for each in AXES))
    face, inner = (high_faces, low_faces) if is_high else (low_faces, high_faces)
    index = len(subdomain.mesh.axes[axis]) - 1 if is_high else 0
    cells = Box.of_shape(*subdomain.mesh.shape).with_range(axis, index, index + 1)
    change = ambient.wind_change[axis] if ambient.changes else None
    kernel = kernels.OpenSide(axis, Scalar(1 if is_high else -1), face, inner, last, ambient.wind[axis], change)
    area = subdomain.mesh.volume / subdomain.mesh.axes[axis].length
    return _Side(kernel, subdomain.block.own_part(cells), is_high, area, Scalar())
