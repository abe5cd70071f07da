"""The wet bulb at crop height, and how well the water is accounted for."""

from collections.abc import Mapping
from typing import Any

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field
from frostfan_kernels.sampling import level_values

from ..case.humidity import VAPOUR, wet_bulb
from ..case.schema import Case
from ..flow.instruments import Instruments
from ..numerics.conservation import Conservation
from ..parallel.assembly import whole_plane
from .contract import Diagnostic
from .variables import WET_BULB, Figure, Variable


class Humidity(Diagnostic):
    variables = {
        "wet_bulb": WET_BULB.on(("y", "x"), "at crop height"),
        "ground_water": Variable("dew, frost and sprinkled water on the ground", "kg m-2"),
    }
    figures = {
        "flow.water_error": Figure("change of mean vapour that boundaries and sources do not account for", "g m-3"),
        **{
            f"tracers.{VAPOUR}.{name}": Figure(f"{name} of the air's vapour", "g m-3")
            for name in ("mean", "min", "max")
        },
    }

    @classmethod
    def is_wanted(cls, case: Case) -> bool:
        return case.air.moisture

    def __init__(
        self,
        *,
        case: Case,
        instruments: Instruments,
        vapour: Field,
        conservation: Mapping[str, Conservation],
        ground_water: Field | None = None,
    ) -> None:
        self._block = block = instruments.subdomain.block
        self._heat_capacity = case.air.heat_capacity
        self._conservation = conservation[VAPOUR]
        self._ground_water = ground_water
        self._starting = instruments.ambient.reading(case.output.crop_height)
        level, layer = instruments.level_at(case.output.crop_height)
        self._warming, unused, self._vapour = (block.plane() for _ in range(3))
        self._sample = block.bind(level_values(level, [vapour], [self._warming, *3 * [unused], self._vapour]), layer)

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        self._sample()
        warming, vapour = (whole_plane(self._block, plane) for plane in (self._warming, self._vapour))
        starting = self._starting if self._block.comm.is_root else 0.0
        maps = {"wet_bulb": wet_bulb(warming + starting, vapour, self._heat_capacity)}
        return maps | ({"ground_water": whole_plane(self._block, self._ground_water)} if self._ground_water else {})

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        return {"flow": {"water_error": self._conservation.error()}}
