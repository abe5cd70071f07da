"""The `air.wind` section."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from ..reading.units import Angle, Height, Number, Size, Speed
from .section import DERIVED, Section, problem

WindSpeed = Annotated[Speed, Field(ge=0, le=60)]


class Wind(Section):
    speed: WindSpeed = DERIVED
    height: Size = 10.0
    comes_from: Angle = Field(270.0, alias="from")
    profile: Literal["log", "power", "table", "geostrophic"] = "log"
    roughness: Size = DERIVED
    exponent: Annotated[Number, Field(ge=0, le=2)] = 0.3
    heights: tuple[Height, ...] = ()
    speeds: tuple[WindSpeed, ...] = ()
    directions: tuple[Angle, ...] = ()
    file: str | None = None

    @model_validator(mode="after")
    def _keys_suit_the_profile(self) -> Self:
        is_measured = self.file or self.heights or self.speeds
        if is_measured and self.given("profile") and self.profile != "table":
            raise problem(("profile",), f"is {self.profile}, but the wind is given as a table. Remove one of the two.")
        if self.file:
            return self.require_absent("file", "heights", "speeds", "directions")
        if is_measured or self.profile == "table":
            self.require_same_length("heights", "speeds", *(["directions"] if self.directions else []))
            self.require_rising("heights")
        elif not self.given("speed"):
            raise problem(("speed",), "is missing. Give it, or heights and speeds.")
        return self

    def velocity(self, heights: ArrayLike) -> NDArray[np.float64]:
        """Toward the east and the north, along the first axis. Below a table, it falls evenly to 0 at the ground."""
        z = np.asarray(heights, np.float64)
        if self.profile == "table":
            parts = wind_parts(np.array(self.speeds), np.array(self.directions or [self.comes_from] * len(self.speeds)))
            ground = [0.0] if self.heights[0] > 0 else []
            return np.array([np.interp(z, [*ground, *self.heights], [*ground, *part]) for part in parts])
        if self.profile == "log":
            shape = np.log(np.maximum(z / self.roughness, 1.0)) / np.log(self.height / self.roughness)
        else:
            shape = (np.maximum(z, 0) / self.height) ** (self.exponent if self.profile == "power" else 0.0)
        return wind_parts(self.speed * shape, np.array(self.comes_from))


def direction_of(east: ArrayLike, north: ArrayLike) -> NDArray[np.float64]:
    """Where air that moves so comes from, in degrees clockwise from north."""
    return np.asarray(np.degrees(np.arctan2(np.negative(east), np.negative(north))) % 360)


def wind_parts(speed: NDArray[np.float64], comes_from: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rounded, so that a west wind has no north part at all."""
    return np.array([-speed * part(np.radians(comes_from)).round(12) for part in (np.sin, np.cos)])
