"""Buds or leaves at crop height: their temperature, and the cold that they have been through."""

from frostfan_kernels import plants as kernels
from frostfan_kernels.language import Scalar
from frostfan_kernels.sources import Shifted

from ..case.air import Air
from ..case.lasting import mean_start, whole_periods
from ..case.protection import Plants
from ..case.schema import Case, Output
from ..flow.process import Process, Step
from ..flow.sampling import level_at
from ..flow.state import Flow

# J/K for each m² of surface: half a leaf 0.2 mm thick, and a bud for each metre of its diameter (Dai et al. 2024).
_LEAF_CAPACITY, _BUD_CAPACITY = 200.0, 700 * 1700 / 6
_NOT_YET = 1000.0  # °C


class PlantOrgans(Process):
    """They feel the air, and do not act on it. Their cold is counted from `output.mean_from`."""

    def __init__(self, flow: Flow, plants: Plants, air: Air, output: Output, ground: Shifted | None) -> None:
        block, is_leaf = flow.block, plants.organ == "leaf"
        self._backend, self._output = block.backend, output
        self._killing_time, self._duration = plants.exposure, Scalar()
        level, layer = level_at(flow, output.crop_height)
        capacity = _LEAF_CAPACITY if is_leaf else _BUD_CAPACITY * plants.size
        organ = kernels.Organ(
            is_leaf, Scalar(plants.size), Scalar(capacity), Scalar(plants.sky_view), block.plane(), block.plane()
        )
        self._exposure = seen = kernels.Exposure(
            Scalar(plants.kills_10), Scalar(), Scalar(), Scalar(), Scalar(), *(block.plane() for _ in range(4))
        )
        assert air.sky and air.dew_point is not None
        around = kernels.Surroundings(level, ground, *map(Scalar, (air.sky, air.dew_point, air.heat_capacity)))
        self._advance = block.bind(kernels.balance_plant(organ, around, self._duration, seen), layer)
        block.backend.write(organ.temperature, _NOT_YET)
        self._begin = block.bind(
            kernels.start_plant(level, organ.temperature, [seen.lowest, seen.running_mean, seen.sustained]), layer
        )
        self.state = {"plant_temperature": organ.temperature, "plant_water": organ.water}
        shown = {
            "plant_minimum": seen.lowest,
            "plant_sustained": seen.sustained,
            "plant_time_below": seen.seconds_below,
        }
        self.tallies = shown | {"plant_running_mean": seen.running_mean}
        self.maps = {**self.state, **shown}

    def start(self, resumed: bool) -> None:
        if not resumed:
            self._begin()

    def accept(self, step: Step) -> None:
        """The running mean is over all the counted time, until that passes the time that kills; then it forgets."""
        seen, output = self._exposure, self._output
        if mean_start(output, step.end) > mean_start(output, step.start):
            self._begin()
            self._backend.write(seen.seconds_below, 0.0)
        counted, sweeps = step.end - mean_start(output, step.end), whole_periods(output, step.end)
        seen.is_shown.value = float(not sweeps or sweeps > whole_periods(output, step.start))
        self._duration.value, seen.counted.value = step.duration, min(step.duration, counted)
        memory = counted if counted <= self._killing_time else self._killing_time / 2
        seen.weight.value = min(step.duration / memory, 1.0)
        seen.is_settled.value = float(counted > self._killing_time)
        self._advance()

    def continues(self, earlier: Case) -> bool:
        """Their cold is counted on the run's own clock. Their temperature and dew are taken over as `state`."""
        return False
