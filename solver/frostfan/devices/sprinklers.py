"""Sprinklers, whose water gives up its heat as it freezes on the plants or on the ground."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ..case.protection import Sprinklers
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.instruments import Instruments
from ..flow.process import Step
from ..flow.subdomain import Subdomain
from ..flow.wetting import Wetting
from .switching import Device, Switch, keeps_its_schedule

_WATER_DENSITY = 1000.0


def declare(case: Case) -> Iterator[Effect]:
    for sprinklers in case.sprinklers:
        build = partial(SprinklerGroup, sprinklers, case)
        yield Effect(varies_by_place=True, changes_the_night=True, stage=Stage.DEVICES, build=build)


class SprinklerGroup(Device):
    """Its water falls evenly within its outline, and arrives at 0 °C."""

    def __init__(
        self, sprinklers: Sprinklers, case: Case, *, subdomain: Subdomain, instruments: Instruments, wetting: Wetting
    ) -> None:
        from ..case.outlines import Plot, coverage, polygon_of  # shapely is slow to load

        mesh = subdomain.mesh
        self.sprinklers = sprinklers
        self.switch = Switch(instruments, case, sprinklers, sprinklers.middle)
        self._wetting = wetting
        shape = Plot.of(case).wrapped(polygon_of(sprinklers.outline, sprinklers.holes))
        shares = coverage(mesh.x.faces, mesh.y.faces, shape) * ~mesh.solid_at(0.0)
        self._area = float((shares * mesh.cell_areas).sum())
        # A share of the rate would chill the buds on the edge, where in truth all of the crop is under it.
        self._rates = _WATER_DENSITY * sprinklers.rate * (shares > 1e-6)
        self._share: float | None = None

    @property
    def name(self) -> str:
        return f"sprinklers:{self.sprinklers.name}"

    def longest_step(self, time: float) -> float:
        return self.switch.until_next(time)

    def prepare(self, step: Step) -> None:
        share = round(self.switch.share_of(step), 6)
        if share != self._share:
            self._wetting.set(self.name, share * self._rates, self.sprinklers.placement == "over")
            self._share = share

    def accept(self, step: Step) -> None:
        self.switch.look(step.end)

    def figures(self, time: float) -> dict[str, Any]:
        seconds = self.running_time(time)
        return {
            "name": self.sprinklers.name,
            "running_time": seconds,
            "water": self._area * self.sprinklers.rate * seconds,
        }

    def save(self) -> dict[str, Any]:
        return self.switch.save()

    def restore(self, saved: dict[str, Any]) -> None:
        self.switch.restore(saved)

    def continues(self, earlier: Case) -> bool:
        return any(keeps_its_schedule(self.sprinklers, each, "name") for each in earlier.sprinklers)
