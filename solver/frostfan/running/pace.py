"""What takes a run's steps."""

from collections.abc import Mapping
from typing import Any

from frostfan_kernels.language import Field

from ..flow.process import Step
from ..simulation import Simulation


class Pace:
    """Every step is solved."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self.state: Mapping[str, Field] = {}

    def step_toward(self, target: int) -> Step:
        return self._simulation.step_toward(target)

    def save(self) -> dict[str, Any]:
        return {}

    def restore(self, saved: dict[str, Any]) -> None:
        """The inverse of `save`."""
