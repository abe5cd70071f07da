"""Heaters, as heat put into the air above them."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar, Z
from frostfan_kernels.sources import Supply

from ..case.protection import Heaters
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.instruments import Instruments
from ..flow.process import Step
from ..flow.subdomain import Subdomain
from ..mesh import Mesh
from .switching import Device, Switch, keeps_its_schedule

_FIRST_STEP = 1.0  # s, while the plumes form


def declare(case: Case) -> Iterator[Effect]:
    for heaters in case.heaters:
        build = partial(HeaterGroup, heaters, case)
        yield Effect(varies_by_place=True, changes_the_night=True, stage=Stage.DEVICES, build=build)


class HeaterGroup(Device):
    """Each one's heat, less its radiant share, goes evenly into its own column up to the plume's height."""

    heat_term = "heaters"

    def __init__(self, heaters: Heaters, case: Case, *, subdomain: Subdomain, instruments: Instruments) -> None:
        mesh = subdomain.mesh
        z = mesh.z
        self.heaters = heaters
        holds_a_temperature = bool(heaters.thermostat and heaters.thermostat.off_above is not None)
        self.switch = Switch(instruments, case, heaters, heaters.positions[0], may_cycle=holds_a_temperature)
        self._on = Scalar()
        counts = _counts_by_column(mesh, heaters.positions)
        flux = counts * heaters.power * (1 - heaters.radiant_share) / case.air.heat_capacity / mesh.cell_areas
        shares = np.diff(np.minimum(z.faces, heaters.plume_height))
        profile = subdomain.block.line(Z, z.padded(shares / shares.sum() / z.widths))
        self.heat_sinks = [Supply([[self._on, profile, subdomain.block.uniform_or_plane(flux)]])]

    @property
    def name(self) -> str:
        return f"heaters:{self.heaters.name}"

    def longest_step(self, time: float) -> float:
        since = min((time - switch for switch in self.switch.times[::2] if switch <= time), default=np.inf)
        return max(_FIRST_STEP, min(since, self.switch.until_next(time)))

    def prepare(self, step: Step) -> None:
        self._on.value = self.switch.share_of(step)

    def accept(self, step: Step) -> None:
        self.switch.look(step.end)

    def figures(self, time: float) -> dict[str, Any]:
        heaters = self.heaters
        seconds = self.running_time(time)
        return {
            "name": heaters.name,
            "running_time": seconds,
            "energy": len(heaters.positions) * heaters.power * seconds,
            "fuel_litres": len(heaters.positions) * heaters.litres_per_hour * seconds / 3600,
        }

    def save(self) -> dict[str, Any]:
        return self.switch.save()

    def restore(self, saved: dict[str, Any]) -> None:
        self.switch.restore(saved)

    def continues(self, earlier: Case) -> bool:
        return any(keeps_its_schedule(self.heaters, each, "name") for each in earlier.heaters)


def _counts_by_column(mesh: Mesh, positions: Sequence[tuple[float, float]]) -> Array:
    """One that stands by a wall, in a cell that the wall fills, warms the nearest air."""
    counts = np.zeros(mesh.cell_areas.shape)
    is_solid = mesh.solid_at(0.0)
    x, y = np.transpose(positions)
    for position, *column in zip(positions, mesh.y.cell_at(y), mesh.x.cell_at(x), strict=True):
        if is_solid[*column]:
            nearest = np.where(is_solid, np.inf, mesh.distances_from(position)).argmin()
            column = list(np.unravel_index(nearest, counts.shape))
        counts[*column] += 1
    return counts
