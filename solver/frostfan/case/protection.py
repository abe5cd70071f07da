"""The `heaters` and `plants` sections, and the switching that heaters and fans share."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ..reading.units import Duration, Fraction, Height, NotNegative, Number, Power, Size, Temperature, Time
from .kinds import Name, Outline, Point
from .section import DERIVED, Section, problem

MAX_HEATERS = 20_000


class Thermostat(Section):
    position: Point | None = None  # else at the fan's tower, or the first heater
    height: Height = 1.5
    on_below: Temperature
    off_above: Temperature | None = None
    least_time: Time = 300.0  # between one switching and the next

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.off_above is not None and self.off_above <= self.on_below:
            raise problem(("off_above",), f"is not above on_below, {self.on_below:g} °C. Raise it.")
        return self


class Switched(Section):
    """It runs from `start` to `stop`; with a thermostat, only when that calls for it."""

    start: Time = 0.0
    stop: Time | None = None
    thermostat: Thermostat | None = None

    @model_validator(mode="after")
    def _stop_follows_start(self) -> Self:
        if self.stop is not None and self.stop <= self.start:
            raise problem(("stop",), f"is {self.stop:g} s, not after the start at {self.start:g} s. Make it later.")
        return self


class Heaters(Switched):
    """Like heaters that are lit together: at given places, or spread evenly over an outline."""

    name: Name = "heaters"
    positions: Annotated[tuple[Point, ...], Field(max_length=MAX_HEATERS)] = ()
    outline: Outline | None = None
    holes: tuple[Outline, ...] = ()
    per_hectare: Annotated[Number, Field(gt=0, le=2000)] = 85.0
    power: Annotated[Power, Field(le=5e6)] = 29e3  # of each
    radiant_share: Fraction = 0.25
    plume_height: Size = 3.0
    litres_per_hour: Annotated[Number, NotNegative] = DERIVED

    @model_validator(mode="after")
    def _has_one_layout(self) -> Self:
        if bool(self.positions) == bool(self.outline):
            raise problem((), "needs positions, or an outline to fill. Give one of the two.")
        return self


class Plants(Section):
    crop: str | None = None
    stage: str | None = None
    kills_10: Temperature = DERIVED  # per cent of the buds, in `exposure`
    kills_90: Temperature = DERIVED
    exposure: Duration = 1800.0
    organ: Literal["bud", "leaf"] = "bud"
    size: Size = DERIVED
    sky_view: Annotated[Number, Field(ge=0, le=0.5)] | None = None

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"crop": data} if isinstance(data, str) else data
