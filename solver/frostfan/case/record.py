"""The `air.record` section: a weather file, or once it has been read, its readings round the night."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from ..reading.units import DURATION, Angle, Fraction, HeatFlux, Share, Size, Temperature
from .kinds import Point
from .layout import Layout
from .section import Section, problem
from .wind import WindSpeed

MAX_READINGS = 20_000
_SERIES = ("speeds", "directions", "dew_points", "cloud_covers", "sunshine")


class Record(Section):
    file: str | None = None
    layout: Layout | None = None
    position: Point = (0.0, 0.0)
    inversion_share: Share | None = None
    times: Annotated[tuple[Annotated[float, BeforeValidator(DURATION)], ...], Field(max_length=MAX_READINGS)] = ()
    heights: tuple[Size, ...] = ()
    temperatures: tuple[tuple[Temperature, ...], ...] = ()  # a series for each height
    wind_height: Size = 10.0
    speeds: tuple[WindSpeed, ...] = ()
    directions: tuple[Angle, ...] = ()
    dew_points: tuple[Temperature, ...] = ()
    cloud_covers: tuple[Fraction, ...] = ()
    sunshine: tuple[Annotated[HeatFlux, Field(ge=0, le=1400)], ...] = ()

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _has_a_file_or_its_readings(self) -> Self:
        if self.file:
            return self.require_absent("file", "times", "heights", "temperatures", "wind_height", *_SERIES)
        if not self.times or not self.heights:
            raise problem((), "needs a weather file, or its own times, heights and temperatures.")
        self.require_rising("times")
        self.require_same_length("heights", "temperatures")
        if len(self.heights) > 1:
            self.require_rising("heights")
        if any(len(series) != len(self.times) for series in self.temperatures):
            raise problem(("temperatures",), f"needs {len(self.times)} values for each height, one for each time.")
        self.require_same_length("times", *(key for key in _SERIES if getattr(self, key)))
        return self

    @property
    def is_windy(self) -> bool:
        return any(self.speeds)
