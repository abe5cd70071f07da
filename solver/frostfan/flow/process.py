"""The contract by which physics joins the time step."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from frostfan_kernels.language import Field
from frostfan_kernels.terms import Force, Sink

from ..case.schema import Case
from .clock import to_seconds, to_ticks


@dataclass(frozen=True)
class Step:
    start: float
    duration: float

    @property
    def end(self) -> float:
        return self.start + self.duration


class Process:
    """A source, a closure or a surface. It overrides only what it needs.

    Its terms are compiled into the equations' own kernels, so they are set once, as it is built.
    To change one in time, change the numbers or the fields that it reads, in `prepare`.
    """

    forces: Sequence[Force] = ()
    drags: Sequence[Sink] = ()
    heat_sinks: Sequence[Sink] = ()
    tracer_sinks: Mapping[str, Sequence[Sink]] = MappingProxyType({})
    """By the tracer's name."""
    heat_term = "other"
    """Where its `heat_sinks` stand in a heat budget."""
    provides: Mapping[str, Any] = MappingProxyType({})
    """Parts that processes of later stages, and diagnostics, may ask for by name."""
    state: Mapping[str, Field] = MappingProxyType({})
    """Fields and planes that a checkpoint keeps, and that a run which starts from it takes over."""
    tallies: Mapping[str, Field] = MappingProxyType({})
    """Those that a checkpoint keeps, but that such a run begins anew."""

    yields_to_a_fixed_step = False
    """Whether `time.step` overrules its `longest_step`."""

    settles_at_once = False
    """Whether its `state` follows the flow so soon that a leap need not carry it."""

    head_start: float = 0.0
    """How far its own clock is ahead of the run's, in s, as it began in a spin-up or in an earlier run."""

    @property
    def name(self) -> str:
        """The key of its memory in a checkpoint, so it must never change."""
        return type(self).__name__

    def longest_step(self, time: float) -> float:
        """How long a step from this time may be, in s."""
        return math.inf

    def start(self, resumed: bool) -> None:
        """The fields hold their first or their stored values, without halos."""

    def before_step(self, step: Step) -> None:
        """Change what comes in through the sides. The flow is still that of the step's start."""

    def measure_guess(self, step: Step) -> None:
        """Call `measure_later` on what `prepare` will read, so that all processes share one wait."""

    def adjust_guess(self, step: Step) -> None:
        """Change the guess, which all have now measured. `measure_later` here shares the same wait."""

    def prepare(self, step: Step) -> None:
        """The flow holds a guess of the step's end, with fresh halos. A retried step prepares again."""

    def measure_outcome(self) -> None:
        """Likewise for what `accept` will read of the velocity, which is now final."""

    def accept(self, step: Step) -> None:
        """The step has converged, and halos are stale. Only now may the process change what it remembers."""

    def leap(self, step: Step) -> None:
        """In place of all that follows `before_step`: the step is not solved, and the fields hold its end."""

    def save(self) -> dict[str, Any]:
        """What it remembers, as JSON values."""
        return {}

    def restore(self, saved: dict[str, Any]) -> None:
        """The inverse of `save`."""

    def continues(self, earlier: Case) -> bool:
        """Whether it goes on, with its clock and its memory, from its namesake in the run that this one starts from."""
        return True

    def take_over(self, saved: dict[str, Any]) -> None:
        """What that namesake remembered at its end. `head_start` is set by now."""
        self.restore(saved)


def own_time(process: Process, time: float) -> float:
    """To a whole tick, as it would be in one unbroken run."""
    return to_seconds(to_ticks(time + process.head_start))


def own_step(process: Process, step: Step) -> Step:
    return Step(own_time(process, step.start), step.duration) if process.head_start else step
