"""The unknowns: velocity, pressure and the transported scalars, each with its time levels."""

from dataclasses import dataclass, field

import numpy as np

from frostfan_kernels.backends import Array, Task
from frostfan_kernels.eddies import Gains
from frostfan_kernels.grid import Vector
from frostfan_kernels.history import Stepped, copy
from frostfan_kernels.language import AXES, Field, Scalar, Z
from frostfan_kernels.scalars import Bounds

from ..parallel.block import Block
from .subdomain import Distribution, Subdomain


class Velocity:
    def __init__(self, subdomain: Subdomain) -> None:
        self._subdomain = subdomain
        self.levels = tuple(_stepped(subdomain.block) for _ in AXES)
        self.faces: Vector = tuple(component.value for component in self.levels)
        """The flow through the cells' faces. Over terrain its last part crosses the sloping layers."""
        self.cartesian: Vector = (*self.faces[:Z], subdomain.block.field()) if subdomain.grid.slopes else self.faces
        """East, north and up. Each refresh of the velocity's halo brings it up to date."""

    def set(self, axis: int, distribution: Distribution) -> None:
        """But for 0 in and on solids."""
        self._write(axis, self._subdomain.evaluate(distribution, axis))

    def stop_in_solids(self) -> None:
        for axis in AXES:
            self._write(axis, self._subdomain.block.backend.read(self.faces[axis]))

    def forget_past(self) -> None:
        """Make the step before end as this one starts."""
        self._subdomain.block.bind(copy(self.faces, [component.old for component in self.levels]))()

    def _write(self, axis: int, values: Array) -> None:
        block = self._subdomain.block
        if fluid := self._subdomain.grid.fluid:
            before = block.box.shifted(tuple(-1 if each == axis else 0 for each in AXES))
            values = values * block.backend.read(fluid) * block.backend.read(fluid, before)
        _write_both_levels(block, self.levels[axis], values)


@dataclass(frozen=True)
class Pressure:
    """Per unit density, in m²/s², and less the part that holds up the starting profile."""

    value: Field
    old: Field


class Transported:
    """Heat or a tracer, and the range that transport must keep it in."""

    def __init__(self, subdomain: Subdomain, name: str) -> None:
        self._subdomain = subdomain
        self.name = name
        self.levels = _stepped(subdomain.block)
        self.value = self.levels.value
        self.bounds = Bounds(Scalar(np.inf), Scalar(-np.inf))

    def set(self, distribution: Distribution) -> None:
        block = self._subdomain.block
        values = self._subdomain.evaluate(distribution)
        _write_both_levels(block, self.levels, values)
        self.allow_all_of(values)

    def allow_all_of(self, values: Array) -> None:
        """Each rank gives its own."""
        self.allow(*self._subdomain.block.comm.stack(np.array([values.min(), values.max()], float)).ravel())

    def allow(self, *values: float) -> None:
        self.bounds.low.value = min(self.bounds.low.value, *values)
        self.bounds.high.value = max(self.bounds.high.value, *values)


@dataclass(frozen=True)
class Forcing:
    """Where an explicit force goes: once a step, add τ times its acceleration to `rhs`."""

    rhs: Vector
    tau: Scalar
    """The step divided by backward differences' leading coefficient, in s."""


@dataclass(frozen=True)
class Stirring:
    """Where a source of modelled eddies goes: each of `sources` adds to `gains`."""

    gains: Gains
    """Of the turbulent energy; and of its dissipation, if the closure carries that."""
    sources: list[Task] = field(default_factory=list)


def _stepped(block: Block) -> Stepped:
    return Stepped(*(block.field() for _ in range(3)))


def _write_both_levels(block: Block, levels: Stepped, values: Array) -> None:
    for level in (levels.value, levels.old):
        block.backend.write(level, values)
