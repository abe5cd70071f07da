"""The air that comes in through open sides, as the same night makes it upstream."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Protocol

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Z
from frostfan_kernels.sources import ProfilePush

from ..case.air import Air
from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.effect import Effect, Stage
from ..flow.fields import Transported
from ..flow.process import Process, Step, own_time
from ..flow.subdomain import Subdomain

PUSH = ("push_u", "push_v")
"""The column's profiles of what drives a recorded wind, in m/s²."""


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
            build=partial(Upstream, case.air),
            fields=1 if is_level else 0,
        )


class Upstream(Process):
    """What comes in changes at each height as in a lone column. A recorded wind is pushed here just as it is there."""

    def __init__(
        self,
        air: Air,
        *,
        subdomain: Subdomain,
        ambient: Ambient,
        temperature: Transported,
        new_column: Callable[[], LoneColumn],
    ) -> None:
        self._is_windy = air.wind is not None
        self._block = subdomain.block
        self._z = z = subdomain.mesh.z
        self._push = {name: self._block.line(Z, 0 * z.padded_centres) for name in PUSH if air.follows_a_wind}
        self.forces = [ProfilePush(list(self._push.values()))] if self._push else []
        self._ambient = ambient
        self._temperature = temperature
        self._column = new_column()
        self._time: float | None = None

    def start(self, resumed: bool) -> None:
        if self._time is None:
            self._time = own_time(self, 0.0)
            self._column.begin(self._time)
        else:
            self._follow(self._time, self._time)

    def before_step(self, step: Step) -> None:
        self._follow(step.start, step.end)

    def _follow(self, start: float, end: float) -> None:
        now = self._column.profiles_at(end)
        self._ambient.change_temperature(now["warming"], self._temperature)
        self._ambient.change_profiles(now)
        if self._is_windy:
            before = self._column.profiles_at(start)
            self._ambient.change_wind([now[name] for name in "uv"], [now[name] - before[name] for name in "uv"])
        for name, line in self._push.items():
            self._block.refill(line, self._z.padded(now[name]))

    def accept(self, step: Step) -> None:
        self._time = step.end
        self._column.forget_before(step.end)

    def leap(self, step: Step) -> None:
        self.accept(step)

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
