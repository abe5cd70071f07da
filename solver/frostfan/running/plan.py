"""What a case will take: its mesh, memory and time. Refuses what cannot fit."""

import inspect
import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from frostfan_kernels.language import Box, Layout

from .. import registry
from ..case.doubts import doubts
from ..case.schema import Case
from ..devices.fans.pose import longest_turning_step
from ..mesh import Mesh, build_mesh

# Rounded from the measurements in docs/performance.md.
_FIELDS, _FIELDS_PER_TRACER, _FIELDS_FOR_SIMPLE = 30.0, 4.0, 4.5
PROCESS_BYTES = 350e6
_BOOKING_MARGIN = 1.2
_GPU_PROCESS_BYTES = 3e9  # with CUDA's libraries and compiler; an estimate
_HOST_BYTES_PER_GPU_CELL = 32  # a few fields in double precision, while they are set
_SECONDS_PER_CELL_STEP = 60e-9
_STEP_WITHOUT_FANS = 1.5  # s
_CROSSING_PER_JET_SPEED = 2.0  # the flow crosses cells along several axes at once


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

    @property
    def itemsize(self) -> int:
        return 4 if self.case.numerics.precision == "single" else 8

    def field_bytes(self, shape: tuple[int, ...]) -> float:
        """For one block of this shape."""
        case = self.case
        has_mobility = case.numerics.coupling == "simple" or bool(case.obstacles)
        fields = _FIELDS + _FIELDS_PER_TRACER * len(case.tracers) + _FIELDS_FOR_SIMPLE * has_mobility
        fields += len(case.boundaries.open_axes) + 2 * bool(case.site.terrain) + bool(case.obstacles)
        fields += 8 * (case.turbulence.model == "k-epsilon") + 5 * bool(case.has_leaves or case.windbreaks)
        return fields * self.itemsize * Layout.with_halos(Box.of_shape(*shape)).length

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
        step = min([step, *(longest_turning_step(fan) for fan in case.fans if not case.time.step)])
        cost = _SECONDS_PER_CELL_STEP * self.itemsize / 4 * (1 + 0.25 * len(case.tracers))
        cost *= 1 + 0.5 * (bool(case.site.terrain) + bool(case.air.wind) + (case.turbulence.model == "k-epsilon"))
        steps = case.time.end / step
        if not ((case.is_uniform and not case.start_from) or case.is_still):
            steps += (case.time.spin_up + case.time.end * bool(case.fans)) / _STEP_WITHOUT_FANS
        return steps * self.mesh.cells * cost / math.pow(cores, 0.85)


def _require_plugins(case: Case) -> None:
    for section, known in (("fans", registry.ROTORS), ("sources", registry.SOURCES)):
        for number, entry in enumerate(getattr(case, section)):
            if entry.plugin and entry.plugin not in known:
                raise case.error(
                    (section, number, "plugin"), f"is {entry.plugin}, which is not loaded. Add --plugin FILE."
                )
    for number, source in enumerate(case.sources):
        try:
            inspect.signature(registry.SOURCES[source.plugin]).bind(None, **source.settings)
        except TypeError as error:
            raise case.error(
                ("sources", number, "settings"), f"do not suit {source.plugin} ({error}). Mend them."
            ) from None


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
