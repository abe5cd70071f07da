"""The contract by which physics joins the time step."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from frostfan_kernels.language import Field
from frostfan_kernels.terms import Force, Sink


@dataclass(frozen=True)
class Step:
    start: float
    duration: float

    @property
    def end(self) -> float:
        return self.start + self.duration


class Process:
    """A source, a closure or a surface. It overrides only what it needs.

    Explicit sources are added to `known` in `prepare`. Terms listed here are compiled into the
    equations' own kernels.
    """

    forces: Sequence[Force] = ()
    drags: Sequence[Sink] = ()
    heat_sinks: Sequence[Sink] = ()
    state: Mapping[str, Field] = MappingProxyType({})
    """Fields and planes that a checkpoint keeps, and that a run which starts from it takes over."""
    tallies: Mapping[str, Field] = MappingProxyType({})
    """Those that a checkpoint keeps, but that such a run begins anew."""
    maps: Mapping[str, Field] = MappingProxyType({})
    """Planes for fields.nc, whose names `output.variables` must declare."""

    @property
    def name(self) -> str:
        """The key of its memory in a checkpoint, so it must never change."""
        return type(self).__name__

    def longest_step(self, time: float) -> float:
        """How long a step from this time may be, in s."""
        return math.inf

    def start(self, resumed: bool) -> None:
        """The fields hold their first or their stored values, without halos."""

    def prepare(self, step: Step) -> None:
        """The flow holds a guess of the step's end, with fresh halos. A retried step prepares again."""

    def accept(self, step: Step) -> None:
        """The step has converged. Only now may the process change what it remembers."""

    def save(self) -> dict[str, Any]:
        """What it remembers, as JSON values."""
        return {}

    def restore(self, saved: dict[str, Any]) -> None:
        """The inverse of `save`."""
