"""Buds or leaves at crop height: their temperature, and the cold that they have been through."""

from collections.abc import Iterator
from functools import partial

from frostfan_kernels import plants as kernels
from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.sources import Shifted

from ..case.air import Air
from ..case.lasting import mean_start, whole_periods
from ..case.output import Output
from ..case.protection import Plants
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.instruments import Instruments
from ..flow.process import Process, Step
from ..flow.subdomain import Subdomain
from ..flow.wetting import Wetting

_BUD_CAPACITY = 700 * 1700 / 6  # J/K for each m² of its surface and each metre of its diameter (Dai et al. 2024)
_NOT_YET = 1000.0  # °C
_STATE = ("plant_temperature", "plant_water")
_TALLIES = ("plant_minimum", "plant_time_below", "plant_running_mean", "plant_sustained")


def declare(case: Case) -> Iterator[Effect]:
    if case.plants:
        own = case.plants.dew_point
        air = case.air.with_a_dew_point() if own is None else case.air.model_copy(update={"dew_point": own})
        yield Effect(
            varies_by_place=False,
            changes_the_night=True,  # they cool under the sky even where the air does not
            stage=Stage.OBSERVERS,
            build=partial(PlantOrgans, case.plants, air, case.output, bool(case.time.leap)),
            stores=(*_STATE, *_TALLIES),
        )


class PlantOrgans(Process):
    """They feel the air, and do not act on it.

    Under a record, their cold is what they have been through. Otherwise it is counted from `output.mean_from`,
    and taken to last.
    """

    def __init__(
        self,
        plants: Plants,
        air: Air,
        output: Output,
        is_leaping: bool,
        *,
        subdomain: Subdomain,
        instruments: Instruments,
        ground_temperature: Shifted | None = None,
        crop_sky_share: Array | float = 1.0,
        crop_ground_share: Array | float = 1.0,
        sky_radiation: Scalar | None = None,
        dew_point: Scalar | None = None,
        vapour: Field | None = None,
        wetting: Wetting | None = None,
    ) -> None:
        block = subdomain.block
        self._backend = block.backend
        self._output = output
        self._killing_time = plants.exposure
        self._is_a_whole_night = air.record is not None
        self._duration = Scalar()
        self.state = {name: block.plane() for name in _STATE}
        self.tallies = {name: block.plane() for name in _TALLIES}
        is_leaf = plants.organ == "leaf"
        organ = kernels.Organ(
            is_leaf=is_leaf,
            size=Scalar(plants.size),
            capacity=Scalar(kernels.LEAF_CAPACITY if is_leaf else _BUD_CAPACITY * plants.size),
            sky_view=Scalar(0.5 if plants.sky_view is None else plants.sky_view),
            temperature=self.state["plant_temperature"],
            water=self.state["plant_water"],
        )
        self._exposure = exposure = kernels.Exposure(
            critical=Scalar(plants.kills_10),
            counted=Scalar(),
            weight=Scalar(),
            is_settled=Scalar(),
            is_shown=Scalar(),
            lowest=self.tallies["plant_minimum"],
            seconds_below=self.tallies["plant_time_below"],
            running_mean=self.tallies["plant_running_mean"],
            sustained=self.tallies["plant_sustained"],
        )
        assert air.sky and air.dew_point is not None
        level, layer = instruments.level_at(output.crop_height)
        is_shaded = plants.sky_view is None  # a stated view has the leaves in it already
        surroundings = kernels.Surroundings(
            level=level,
            ground=ground_temperature,
            sky=Scalar(air.sky) if sky_radiation is None else sky_radiation,
            sky_share=block.uniform_or_plane(crop_sky_share if is_shaded else 1.0),
            ground_share=block.uniform_or_plane(crop_ground_share if is_shaded else 1.0),
            dew_point=Scalar(air.dew_point) if dew_point is None else dew_point,
            vapour=vapour,
            sprinkled=wetting.from_above if wetting else None,
            air_capacity=Scalar(air.heat_capacity),
        )
        self._advance = block.bind(kernels.balance_plant(organ, surroundings, self._duration, exposure), layer)
        if is_leaping:
            self._count = block.bind(kernels.count_the_cold(organ.temperature, exposure), layer)
        block.backend.write(organ.temperature, _NOT_YET)
        restarted = [exposure.lowest, exposure.running_mean, exposure.sustained]
        self._begin = block.bind(kernels.start_plant(level, organ.temperature, restarted), layer)

    def start(self, resumed: bool) -> None:
        if not resumed:
            self._begin()

    def accept(self, step: Step) -> None:
        if self._is_a_whole_night:
            self._take_the_cold_as_it_comes(step)
        else:
            self._take_the_cold_to_last(step)
        self._duration.value = step.duration
        self._advance()

    def leap(self, step: Step) -> None:
        self._take_the_cold_as_it_comes(step)
        self._count()

    def _take_the_cold_as_it_comes(self, step: Step) -> None:
        self._exposure.counted.value = step.duration
        self._exposure.weight.value = min(2 * step.duration / self._killing_time, 1.0)
        self._exposure.is_settled.value = 1.0

    def _take_the_cold_to_last(self, step: Step) -> None:
        """The running mean is over all the counted time, until that passes the time that kills; then it forgets."""
        exposure = self._exposure
        output = self._output
        if mean_start(output, step.end) > mean_start(output, step.start):
            self._begin()
            self._backend.write(exposure.seconds_below, 0.0)
        counted = step.end - mean_start(output, step.end)
        sweeps = whole_periods(output, step.end)
        memory = counted if counted <= self._killing_time else self._killing_time / 2
        exposure.is_shown.value = float(not sweeps or sweeps > whole_periods(output, step.start))
        exposure.counted.value = min(step.duration, counted)
        exposure.weight.value = min(step.duration / memory, 1.0)
        exposure.is_settled.value = float(counted > self._killing_time)

    def continues(self, earlier: Case) -> bool:
        """Their cold is counted on the run's own clock. Their temperature and dew are taken over as `state`."""
        return False
