"""Heaters, as heat put into the air above them."""

from typing import Any

import numpy as np

from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.sources import Supply

from ..case.air import Air
from ..case.protection import Heaters
from ..flow.process import Process, Step
from ..flow.state import Flow
from ..flow.switching import Switch, running_time

_FIRST_STEP = 1.0  # s, while the plumes form


class HeaterGroup(Process):
    """Each one's heat, less its radiant share, goes evenly into its own column up to the plume's height."""

    def __init__(self, flow: Flow, heaters: Heaters, air: Air) -> None:
        mesh, z = flow.mesh, flow.mesh.z
        self.heaters, self._switch, self._on = heaters, Switch(flow, heaters, heaters.positions[0]), Scalar()
        counts, _ = np.histogramdd(np.fliplr(np.array(heaters.positions)), bins=[mesh.y.faces, mesh.x.faces])
        flux = counts * heaters.power * (1 - heaters.radiant_share) / air.heat_capacity / mesh.cell_areas
        shares = np.diff(np.minimum(z.faces, heaters.plume_height))
        profile = flow.block.line(Z, z.padded(shares / shares.sum() / z.widths))
        self.heat_sinks = [Supply([[self._on, profile, flow.block.uniform_or_plane(flux)]])]

    @property
    def name(self) -> str:
        return f"heaters:{self.heaters.name}"

    def longest_step(self, time: float) -> float:
        since = min((time - switch for switch in self._switch.times[::2] if switch <= time), default=np.inf)
        return max(_FIRST_STEP, min(since, self._switch.until_next(time)))

    def prepare(self, step: Step) -> None:
        times = self._switch.times
        self._on.value = (running_time(times, step.end) - running_time(times, step.start)) / step.duration

    def accept(self, step: Step) -> None:
        self._switch.look(step.end)

    def figures(self, time: float) -> dict[str, Any]:
        heaters, seconds = self.heaters, running_time(self._switch.times, time)
        return {
            "name": heaters.name,
            "running_time": seconds,
            "energy": len(heaters.positions) * heaters.power * seconds,
            "fuel_litres": len(heaters.positions) * heaters.litres_per_hour * seconds / 3600,
        }

    def save(self) -> dict[str, Any]:
        return {"switches": list(self._switch.times)}

    def restore(self, saved: dict[str, Any]) -> None:
        if self.heaters.thermostat:
            self._switch.times = list(saved["switches"])
