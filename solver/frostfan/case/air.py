"""The `air`, `turbulence` and `tracers` sections."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, Field, model_serializer, model_validator

from ..reading.units import (
    Acceleration,
    Density,
    Height,
    Length,
    Number,
    PositiveNumber,
    Size,
    Temperature,
    TemperatureDifference,
    TemperatureGradient,
    Viscosity,
)
from .section import Section, problem

LAPSE_RATE = 0.0098
"""Potential temperature minus a thermometer's reading, in K per metre of height."""

_PROFILE_KEYS = {
    "log": ("surface", "scale", "from_height"),
    "linear": ("surface", "gradient"),
    "table": ("heights", "temperatures", "file"),
}


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError(f"runs from {span[0]:g} to {span[1]:g}. Give the lower end first, then the higher.")
    return span


Rising = AfterValidator(_rising)
Span = Annotated[tuple[Length, Length], Rising]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$")]


class TemperatureProfile(Section):
    profile: Literal["log", "linear", "table"]
    surface: Temperature = 0.0
    scale: TemperatureDifference = 1.0
    from_height: Size = 0.2
    gradient: TemperatureGradient = 0.0
    heights: tuple[Height, ...] = ()
    temperatures: tuple[Temperature, ...] = ()
    file: str | None = None
    follows: Literal["ground", "level"] = "ground"

    @model_validator(mode="after")
    def _keys_suit_the_profile(self) -> Self:
        own = _PROFILE_KEYS[self.profile]
        for key in sorted(self.model_fields_set - {"profile", "follows", *own}):
            raise problem((key,), f"does not belong to profile {self.profile}, which takes {', '.join(own)}.")
        if self.file and (self.heights or self.temperatures):
            raise problem(("file",), "is given beside heights and temperatures. Keep one of the two.")
        if self.profile == "table" and not self.file:
            if len(self.heights) != len(self.temperatures) or len(self.heights) < 2:
                counts = f"{len(self.heights)} heights and {len(self.temperatures)} temperatures"
                raise problem((), f"has {counts}. Give two or more of each, as many of one as of the other, or a file.")
            if len(set(self.heights)) < len(self.heights):
                raise problem(("heights",), "has one height twice. Give each height once.")
        return self

    @model_serializer
    def _own_keys(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in ("profile", *_PROFILE_KEYS[self.profile], "follows")}

    def potential(self, heights: ArrayLike) -> NDArray[np.float64]:
        """The starting potential temperature, in °C. Air beyond a table's ends is neutral."""
        z: NDArray[np.float64] = np.asarray(heights, np.float64)
        if self.profile == "log":
            return self.surface + self.scale * np.log(np.maximum(z / self.from_height, 1.0))
        if self.profile == "linear":
            return self.surface + self.gradient * z
        levels, readings = np.array(sorted(zip(self.heights, self.temperatures, strict=True))).T
        return np.asarray(np.interp(z, levels, readings + LAPSE_RATE * levels))


class Air(Section):
    temperature: TemperatureProfile
    density: Density = 1.225
    reference_temperature: Temperature = 0.0
    gravity: Acceleration = 9.81

    @property
    def buoyancy_per_kelvin(self) -> float:
        return self.gravity / (273.15 + self.reference_temperature)


class Turbulence(Section):
    model: Literal["stable", "smagorinsky", "constant"] = "stable"
    constant: Annotated[Number, Field(gt=0, le=1)] = 0.17
    prandtl: PositiveNumber = 0.7
    viscosity: Viscosity | None = None

    @model_validator(mode="after")
    def _viscosity_suits_the_model(self) -> Self:
        if self.model == "constant" and self.viscosity is None:
            raise problem(("viscosity",), "is missing. Model constant needs it, in m²/s.")
        if self.model != "constant" and self.viscosity is not None:
            raise problem(("viscosity",), f"is not used by model {self.model}. Remove it, or set model: constant.")
        return self


class Tracer(Section):
    """A passive scalar that starts at `value` inside a box, and at `background` outside it."""

    name: Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
    value: Number = 1.0
    background: Number = 0.0
    x: Span | None = None
    y: Span | None = None
    z: Span | None = None
