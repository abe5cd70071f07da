"""Maps of the air at one height, and their time means."""

from frostfan_kernels.backends import Array
from frostfan_kernels.sampling import level_values

from ..case.schema import Case
from ..flow.instruments import Instruments
from ..parallel.assembly import whole_plane
from .baseline import Baseline, Stored
from .time_means import TimeMeans
from .variables import AIR_AND_TRACERS, SPEED, TEMPERATURE, WARMING, Index

LEVEL_VARIABLES = AIR_AND_TRACERS | {
    "mean_warming": WARMING.averaged(),
    "mean_temperature": TEMPERATURE.averaged(),
    "mean_speed": SPEED.averaged(),
}


class LevelMaps:
    def __init__(self, case: Case, instruments: Instruments, height: float) -> None:
        self._block = block = instruments.subdomain.block
        self.level, self.layer = instruments.level_at(height)
        self.starting_reading = instruments.ambient.reading(height)
        tracers = {f"tracer_{name}": tracer.value for name, tracer in instruments.tracers.items()}
        self._planes = {name: block.plane() for name in ("warming", "u", "v", "w", *tracers)}
        call = level_values(self.level, list(tracers.values()), list(self._planes.values()))
        self._sample = block.bind(call, self.layer, after=instruments.halos.of(velocity=True))
        quantities = {"mean_warming": self.level.warming, "mean_speed": self.level.speed}
        self.means = TimeMeans(case, block, quantities, layer=self.layer)

    def start(self, resumed: bool) -> None:
        if not resumed:
            self.means.start_from_the_present()

    def since_the_start(self, time: float) -> dict[str, Array]:
        """With warming measured from the start. They are whole on the root rank, and empty on the others."""
        self._sample()
        planes = {**self._planes, **self.means.at(time)}
        maps = {name: whole_plane(self._block, plane) for name, plane in planes.items()}
        starting = self.starting_reading if self._block.comm.is_root else 0.0
        return maps | {f"{each}temperature": maps[f"{each}warming"] + starting for each in ("", "mean_")}


def warmings(
    baseline: Baseline, maps: dict[str, Array], time: float, prefix: str = "", index: Index = ()
) -> dict[str, Array]:
    """The instant's and the mean, from the night without fans. Its variables' names have this prefix."""
    instant = Stored(f"{prefix}temperature", index)
    mean = Stored(f"{prefix}mean_temperature", index, mean_of=instant.name)
    return {
        "warming": baseline.warming(instant, maps["temperature"], maps["warming"], time),
        "mean_warming": baseline.warming(mean, maps["mean_temperature"], maps["mean_warming"], time),
    }
