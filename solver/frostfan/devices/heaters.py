"""Heaters, as heat put into the air above them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.sources import Supply

from ..case.air import Air
from ..case.protection import Heaters
from ..case.schema import Case
from ..flow.process import Process, Step, own_time
from ..flow.state import Flow
from ..mesh import Mesh
from .switching import Switch, keeps_its_schedule, running_time

_FIRST_STEP = 1.0  # s, while the plumes form


class HeaterGroup(Process):
    """Each one's heat, less its radiant share, goes evenly into its own column up to the plume's height."""

    def __init__(self, flow: Flow, heaters: Heaters, air: Air) -> None:
        mesh, z = flow.mesh, flow.mesh.z
        self.heaters, self.switch, self._on = heaters, Switch(flow, heaters, heaters.positions[0]), Scalar()
        counts = _counts_by_column(mesh, heaters.positions)
        flux = counts * heaters.power * (1 - heaters.radiant_share) / air.heat_capacity / mesh.cell_areas
        shares = np.diff(np.minimum(z.faces, heaters.plume_height))
        profile = flow.block.line(Z, z.padded(shares / shares.sum() / z.widths))
        self.heat_sinks = [Supply([[self._on, profile, flow.block.uniform_or_plane(flux)]])]

    @property
    def name(self) -> str:
        return f"heaters:{self.heaters.name}"

    def longest_step(self, time: float) -> float:
        since = min((time - switch for switch in self.switch.times[::2] if switch <= time), default=np.inf)
        return max(_FIRST_STEP, min(since, self.switch.until_next(time)))

    def start(self, resumed: bool) -> None:
        if not resumed:
            self.switch.look(own_time(self, 0.0))

    def prepare(self, step: Step) -> None:
        times = self.switch.times
        self._on.value = (running_time(times, step.end) - running_time(times, step.start)) / step.duration

    def accept(self, step: Step) -> None:
        self.switch.look(step.end)

    def figures(self, time: float) -> dict[str, Any]:
        heaters, times = self.heaters, self.switch.times
        seconds = running_time(times, own_time(self, time)) - running_time(times, self.head_start)
        return {
            "name": heaters.name,
            "running_time": seconds,
            "energy": len(heaters.positions) * heaters.power * seconds,
            "fuel_litres": len(heaters.positions) * heaters.litres_per_hour * seconds / 3600,
        }

    def save(self) -> dict[str, Any]:
        return {"switches": list(self.switch.times)}

    def restore(self, saved: dict[str, Any]) -> None:
        if self.heaters.thermostat:
            self.switch.times = list(saved["switches"])

    def continues(self, earlier: Case) -> bool:
        return any(keeps_its_schedule(self.heaters, each, "name") for each in earlier.heaters)


def _counts_by_column(mesh: Mesh, positions: Sequence[tuple[float, float]]) -> Array:
    """One that stands by a wall, in a cell that the wall fills, warms the nearest air."""
    counts, is_solid = np.zeros(mesh.cell_areas.shape), mesh.solid_at(0.0)
    x, y = np.transpose(positions)
    for position, *column in zip(positions, mesh.y.cell_at(y), mesh.x.cell_at(x), strict=True):
        if is_solid[*column]:
            nearest = np.where(is_solid, np.inf, mesh.distances_from(position)).argmin()
            column = list(np.unravel_index(nearest, counts.shape))
        counts[*column] += 1
    return counts
