"""The contract by which a measurement reaches a run's files and the manual."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from frostfan_kernels.language import Field

from ..case.schema import Case
from ..flow.process import Step
from .variables import Coordinate, Figure, Values, Variable


class Diagnostic:
    """It declares all that it may measure, and overrides only what it needs. Every rank makes every call.

    A subclass in this package is found by looking. It is given the parts that its keyword-only parameters name:
    those that a process may ask for, and `case`, `baseline`, `processes`, `conservation`, `heat_fluxes` and `scratch`.
    """

    figures: Mapping[str, Figure] = MappingProxyType({})
    """For summary.json and series.csv, by dotted path."""
    variables: Mapping[str, Variable] = MappingProxyType({})
    """For fields.nc, at each output time."""
    statistics: Mapping[str, Variable] = MappingProxyType({})
    """For statistics.nc, once, as the run finishes."""
    coordinates: Mapping[str, Coordinate] = MappingProxyType({})
    """Dimensions other than x, y and z."""
    state: Mapping[str, Field] = MappingProxyType({})
    """Fields and planes that a checkpoint keeps."""

    keys: ClassVar[tuple[str, ...]] = ()
    """The keys of `output` that ask for it. With none, every run has it."""
    runs_without_fans: ClassVar[bool] = True
    """Whether the night without fans measures it too, as it must for any warming."""
    in_series: ClassVar[bool] = True
    part_name: ClassVar[str | None] = None
    """By which other diagnostics may ask for this one."""

    @classmethod
    def is_wanted(cls, case: Case) -> bool:
        return not cls.keys or any(getattr(case.output, key) for key in cls.keys)

    @classmethod
    def fields(cls, case: Case) -> float:
        """How many fields of the mesh's size it adds."""
        return 0.0

    @classmethod
    def needs_the_night_without_fans(cls, case: Case) -> bool:
        """Even where that night stays as it starts."""
        return False

    def start(self, time: float, resumed: bool) -> None:
        """The flow, and on a resume its own state and memory, are in place."""

    def after_step(self, step: Step) -> None:
        """Halos are stale."""

    def measure_variables(self, time: float) -> Mapping[str, Values]:
        """Only the root rank's arrays are used. It may be asked twice for one time."""
        return {}

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        """Nested as in the summary, and the same on every rank. `variables` are those of all diagnostics."""
        return {}

    def measure_statistics(self, time: float) -> Mapping[str, Values]:
        return {}

    def take_rows(self) -> list[dict[str, Any]]:
        """For probes.csv, since it was last asked."""
        return []

    def warnings(self) -> list[str]:
        return []

    def save(self) -> dict[str, Any]:
        """What it remembers, as JSON values."""
        return {}

    def restore(self, saved: dict[str, Any]) -> None:
        """The inverse of `save`."""
