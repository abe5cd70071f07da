"""What a case will take: its mesh, memory and time. Refuses what cannot fit."""

import inspect
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import psutil

from frostfan_kernels.convection import SCHEMES
from frostfan_kernels.language import Box, Layout

from .. import registry
from ..case.document import Key
from ..case.doubts import doubts
from ..case.fan import Fan
from ..case.leaps import least_simulated_share
from ..case.output import Plugin
from ..case.record_defaults import has_a_range
from ..case.schema import Case
from ..devices.fans.pose import longest_turning_step
from ..diagnostics.catalogue import wanted_by
from ..effects import Effects
from ..mesh import Mesh, build_mesh
from ..physics.landscape import MOBILITY_FIELDS

# Rounded from the measurements in docs/performance.md.
_CORE_FIELDS = 26.0
_LEAP_FIELDS = 32.0  # two departures and two landings, of some eight fields
PROCESS_BYTES = 350e6
_BOOKING_MARGIN = 1.2
_GPU_PROCESS_BYTES = 3e9  # with CUDA's libraries and compiler; an estimate
_HOST_BYTES_PER_GPU_CELL = 32  # a few fields in double precision, while they are set
_SECONDS_PER_CELL_STEP = 45e-9
_STEP_WITHOUT_FANS = 1.5  # s
_CROSSING_PER_JET_SPEED = 2.0  # the flow crosses cells along several axes at once
_STEPS_FOR_GUSTS = 2.5  # times as many


@dataclass(frozen=True)
class Plan:
    case: Case
    mesh: Mesh
    warnings: list[str]

    @staticmethod
    def of(case: Case) -> "Plan":
        _require_plugins(case)
        mesh = build_mesh(case)
        return Plan(case, mesh, [*dict.fromkeys(case.describe(*doubt) for doubt in doubts(case)), *mesh.warnings])

    @cached_property
    def effects(self) -> Effects:
        return Effects.of(self.case)

    @property
    def needs_the_night_without_fans(self) -> bool:
        """If not, warming is measured from the start."""
        is_asked_for = any(kind.needs_the_night_without_fans(self.case) for kind in wanted_by(self.case))
        return is_asked_for or not self.effects.is_still

    @property
    def itemsize(self) -> int:
        return 4 if self.case.numerics.precision == "single" else 8

    def field_bytes(self, shape: tuple[int, ...]) -> float:
        """For one block of this shape."""
        case = self.case
        fields = _CORE_FIELDS + self.effects.fields + sum(kind.fields(case) for kind in wanted_by(case))
        if case.time.leap:
            fields += _LEAP_FIELDS
        if case.numerics.coupling == "simple":
            fields += MOBILITY_FIELDS
        layout = Layout.with_halos(Box.of_shape(*shape), SCHEMES[case.numerics.convection].reach)
        return fields * self.itemsize * layout.length

    def host_bytes(self, shape: tuple[int, ...], on_gpu: bool) -> float:
        """To book for the rank that has a block of this shape, with a margin for setting up and for the report."""
        if on_gpu:
            return _GPU_PROCESS_BYTES + _HOST_BYTES_PER_GPU_CELL * math.prod(shape)
        return _BOOKING_MARGIN * (self.field_bytes(shape) + 2 * PROCESS_BYTES)

    def require_memory(self, needed: float, available: float, where: str) -> None:
        if needed > available:
            wider = self.case.mesh.spacing * math.sqrt(needed / (0.8 * available))
            raise self.case.error(
                ("mesh", "spacing"),
                f"gives {self.mesh.cells:,} cells, which need {needed / 1e9:.3g} GB of memory; {where} has "
                f"{available / 1e9:.3g} GB free. Use a spacing of {wider:.2g} m or more, a smaller mesh.core, "
                "or more nodes.",
            )

    def rough_seconds(self, cores: int) -> float:
        """Of stepping on CPU cores, to within a factor of about two."""
        case = self.case
        jet = max((fan.ideal_jet_speed(case.air.density) for fan in case.fans), default=0.0)
        step = case.time.step or case.numerics.courant * case.mesh.spacing / (_CROSSING_PER_JET_SPEED * max(jet, 2.0))
        if case.turbulence.resolves_eddies and any(fan.turbulence for fan in case.fans) and not case.time.step:
            step /= _STEPS_FOR_GUSTS
        step = min([step, *(longest_turning_step(fan) for fan in case.fans if not case.time.step)])
        cost = _SECONDS_PER_CELL_STEP * self.itemsize / 4 * (1 + self.effects.cost)
        steps = case.time.end / step
        if case.time.leap:
            steps *= least_simulated_share(case)
        is_a_column = self.effects.is_uniform and not case.start_from
        if self.needs_the_night_without_fans and not is_a_column:
            without_fans = case.time.spin_up + (case.time.end if case.is_protected else 0.0)
            steps += without_fans / _STEP_WITHOUT_FANS
        if has_a_range(case):
            steps *= 2
        return steps * self.mesh.cells * cost / math.pow(cores, 0.85)


def plugins_of(case: Case) -> Iterator[tuple[Key, Any, dict[str, Any]]]:
    """Each entry that names one: its key, the entry, and what is registered of its kind."""
    sections: list[tuple[Key, Sequence[Fan | Plugin], dict[str, Any]]] = [
        (("fans",), case.fans, registry.ROTORS),
        (("sources",), case.sources, registry.SOURCES),
        (("output", "diagnostics"), case.output.diagnostics, registry.DIAGNOSTICS),
    ]
    for section, entries, registered in sections:
        yield from (((*section, number), entry, registered) for number, entry in enumerate(entries) if entry.plugin)


def _require_plugins(case: Case) -> None:
    for key, entry, registered in plugins_of(case):
        if entry.plugin not in registered:
            raise case.error((*key, "plugin"), f"is {entry.plugin}, which is not loaded. Add --plugin FILE.")
        if isinstance(entry, Plugin):
            try:
                inspect.signature(registered[entry.plugin]).bind(None, **entry.settings)
            except TypeError as error:
                raise case.error((*key, "settings"), f"do not suit {entry.plugin} ({error}). Mend them.") from None


def available_memory() -> float:
    """What the machine has free, or less under the limit of a container or a batch job."""
    limits = [float(psutil.virtual_memory().available)]
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            root, file = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
            for group in (Path(name), *Path(name).parents):
                with suppress(OSError, ValueError):
                    limits.append(float(Path(f"/sys/fs/cgroup/{root}{group}", file).read_text()))
    return min(limits)
