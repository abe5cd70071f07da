"""The air that comes in through open sides, as the same night makes it upstream."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Protocol

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import X, Y

from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported
from ..flow.process import Process, Step, own_time
from ..flow.subdomain import Subdomain


class LoneColumn(Protocol):
    """That night, over ground that is the same everywhere. Its times are on its process's clock."""

    def begin(self, time: float) -> None: ...
    def profiles_at(self, time: float) -> dict[str, Array]: ...
    def forget_before(self, time: float) -> None: ...
    def save(self) -> dict[str, Any]: ...
    def restore(self, saved: dict[str, Any]) -> None: ...
    def take_over(self, saved: dict[str, Any], earlier: Case) -> None: ...


def declare(case: Case) -> Iterator[Effect]:
    if case.boundaries.follows_upstream:
        is_level = case.site.terrain and case.air.temperature.follows == "level"
        yield Effect(
            varies_by_place=False,
            changes_the_night=False,  # it only follows the effects that do
            stage=Stage.SIDES,
            build=partial(Upstream, case.air.wind is not None),
            fields=1 if is_level else 0,
        )


class Upstream(Process):
    """The incoming temperature, wind and eddies change at each height as those of a lone column do."""

    def __init__(
        self,
        is_windy: bool,
        *,
        subdomain: Subdomain,
        ambient: Ambient,
        temperature: Transported,
        new_column: Callable[[], LoneColumn],
    ) -> None:
        self._is_windy = is_windy
        self._centres = subdomain.mesh.z.centres
        self._ambient = ambient
        self._temperature = temperature
        self._column = new_column()
        self._time: float | None = None

    def start(self, resumed: bool) -> None:
        if self._time is None:
            self._time = own_time(self, 0.0)
            self._column.begin(self._time)
        elif self._is_windy:  # the closure is about to find its mixing again
            self._ambient.change_eddies(self._by_height(self._time))

    def _by_height(self, time: float) -> dict[str, Callable[[Array], Array]]:
        profiles = self._column.profiles_at(time)
        return {name: partial(self._between_layers, values) for name, values in profiles.items()}

    def _between_layers(self, values: Array, heights: Array) -> Array:
        return np.asarray(np.interp(heights, self._centres, values))

    def before_step(self, step: Step) -> None:
        ambient = self._ambient
        at = self._by_height(step.end)
        ambient.change_temperature(at["warming"], self._temperature)
        if self._is_windy:
            ambient.change_wind(lambda z: [ambient.without_turning(axis, at["uv"[axis]](z)) for axis in (X, Y)])
            ambient.change_eddies(at)

    def accept(self, step: Step) -> None:
        self._time = step.end
        self._column.forget_before(step.end)

    def save(self) -> dict[str, Any]:
        return self._column.save() | {"time": self._time}

    def restore(self, saved: dict[str, Any]) -> None:
        self._column.restore(saved)
        self._time = saved["time"]

    def continues(self, earlier: Case) -> bool:
        self._earlier = earlier
        return True

    def take_over(self, saved: dict[str, Any]) -> None:
        self._column.take_over(saved, self._earlier)
        self._time = saved["time"]
