"""What an effect is, declared before it is built: runs are planned, and their baselines chosen, from this alone."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

from ..case.document import Key
from .process import Process


class Stage(IntEnum):
    """Processes are built, and act, in this order. Each may use what those of earlier stages provide."""

    SIDES = auto()  # they finish the velocity's halo, which others read
    AIR = auto()
    SURFACES = auto()
    CLOSURE = auto()
    SOURCES = auto()
    OBSERVERS = auto()  # they feel the air, and do not act on it
    DEVICES = auto()  # they come from `DEVICE_SECTIONS`, which the night without fans lacks


@dataclass(frozen=True, kw_only=True)
class Effect:
    """A module of `physics` or `devices` yields those that a case asks for from its `declare(case)`.

    The two facts about the night without fans have no default, as a wrong one would give a wrong baseline.
    """

    varies_by_place: bool
    """Whether, in calm air, it makes one column differ from another. If none does, one column serves for all."""
    changes_the_night: bool
    """Whether that night must be simulated. If none says so, warming is measured from the start."""
    stage: Stage = Stage.AIR
    build: Callable[..., Process] | None = None
    """Called with the parts that it names. None for what the mesh or the starting state holds by itself."""
    fields: float = 0.0
    """How many fields of the mesh's size it adds."""
    cost: float = 0.0
    """Roughly what it adds to a step's time, as a share of a plain step."""
    tracers: tuple[str, ...] = ()
    """Scalars for the solver to transport."""
    stores: tuple[str, ...] = ()
    """The names of its process's `state` and `tallies`, which a checkpoint must hold for a run to resume."""
    shapes_the_air: tuple[Key, ...] = ()
    """The keys that made the air of a finished run, and so may not change in one that starts from it."""
