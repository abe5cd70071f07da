"""What the night would be with every fan and heater off, which warming is measured from."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from frostfan_kernels.backends import Array

from ..flow.steering import Steering
from .variables import Index


@dataclass(frozen=True)
class Stored:
    """Where that night's own run has a variable."""

    name: str
    index: Index = ()
    mean_of: str | None = None
    """For a time mean, the variable that it is the mean of."""
    is_a_statistic: bool = False


class Baseline:
    """For a night that, left alone, stays as it starts."""

    kind = "start"

    def described(self, run: Path) -> dict[str, str]:
        """For a run that starts from this one, to find the same night without fans."""
        return {"kind": self.kind}

    def steering(self) -> Steering | None:
        """The forcing under which that night followed its record, if another run found it."""
        return None

    def value(self, variable: Stored, own: Array, time: float) -> Array:
        """Without fans. A diagnostic that asks must declare that it needs that night."""
        raise NotImplementedError("this night was not simulated")

    def warming(self, variable: Stored, temperature: Array, since_the_start: Array, time: float) -> Array:
        return since_the_start

    def section_change(self, own: Array, time: float) -> Array | float:
        """What to take off the jet section's warming since the start."""
        return 0.0

    def probe_warming(self, time: float, own: dict[str, Array]) -> Array:
        return own["warming"]


class Unprotected(Baseline):
    """For a run with no fans or heaters, which is its own baseline."""

    kind = "own"

    def value(self, variable: Stored, own: Array, time: float) -> Array:
        return own

    def warming(self, variable: Stored, temperature: Array, since_the_start: Array, time: float) -> Array:
        return np.asarray(temperature - self.value(variable, temperature, time))

    def section_change(self, own: Array, time: float) -> Array | float:
        return own

    def probe_warming(self, time: float, own: dict[str, Array]) -> Array:
        return np.zeros_like(own["warming"])
