"""The `heaters`, `sprinklers` and `plants` sections, and the switching that all devices share."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ..reading.units import (
    Duration,
    Fraction,
    Height,
    NotNegative,
    Number,
    Positive,
    Power,
    Size,
    Speed,
    Temperature,
    Time,
)
from .kinds import Name, Outline, Point
from .section import DERIVED, Section, problem

MAX_HEATERS = 20_000
STRONGEST_WIND = 2.5
"""At 2 m, in which a wind machine may run (Snyder and de Melo-Abreu 2005)."""
HEAVIEST_RATE = 0.1 / 3600  # m/s


class Thermostat(Section):
    position: Point | None = None  # else at the device
    height: Height = 1.5
    bulb: Literal["dry", "wet"] = "dry"
    on_below: Temperature
    off_above: Temperature | None = None
    wind_limit: Annotated[Speed, Positive] | None = None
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


class Sprinklers(Switched):
    name: Name = "sprinklers"
    outline: Outline
    holes: tuple[Outline, ...] = ()
    rate: Annotated[Speed, Positive]  # the depth of water in a second
    placement: Literal["over", "under"] = "over"

    @model_validator(mode="after")
    def _rate_is_a_sprinklers(self) -> Self:
        if self.rate > HEAVIEST_RATE:
            raise problem(("rate",), f"is {self.rate:g} m of water a second. Give its unit, as in 3 mm/h or 0.12 in/h.")
        return self

    @property
    def middle(self) -> tuple[float, float]:
        from .outlines import polygon_of  # shapely is slow to load

        point = polygon_of(self.outline, self.holes).representative_point()
        return point.x, point.y


class Plants(Section):
    crop: str | None = None
    stage: str | None = None
    kills_10: Temperature = DERIVED  # per cent of the buds, in `exposure`
    kills_90: Temperature = DERIVED
    exposure: Duration = 1800.0
    organ: Literal["bud", "leaf"] = "bud"
    size: Size = DERIVED
    sky_view: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    dew_point: Temperature | None = Field(None, exclude_if=lambda given: given is None)  # so runs keep their identity

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"crop": data} if isinstance(data, str) else data
