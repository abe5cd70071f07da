"""The `air`, `turbulence` and `tracers` sections."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_serializer, model_validator

from frostfan_kernels.constants import ZERO_CELSIUS

from ..reading.units import (
    Acceleration,
    Density,
    Fraction,
    HeatFlux,
    Height,
    Number,
    PositiveNumber,
    Size,
    Temperature,
    TemperatureDifference,
    TemperatureGradient,
    Viscosity,
)
from .kinds import Span
from .record import Record
from .section import DERIVED, Section, problem
from .sky import long_wave
from .wind import Wind

LAPSE_RATE = 0.0098
"""Potential temperature minus a thermometer's reading, in K per metre of height."""
_GAS_CONSTANT = 287.053  # J/kg K, of dry air
_DEW_POINT_DEPRESSION = 2.0  # K

_PROFILE_KEYS = {
    "log": ("surface", "scale", "from_height"),
    "linear": ("surface", "gradient"),
    "table": ("surface", "heights", "temperatures", "file"),
}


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
        own = {key: getattr(self, key) for key in ("profile", *_PROFILE_KEYS[self.profile], "follows")}
        if self.profile == "table" and not self.given("surface"):  # it is yet to follow from the table
            del own["surface"]
        return own

    def potential(self, heights: ArrayLike) -> NDArray[np.float64]:
        """The starting potential temperature, in °C. Air above a table is neutral."""
        z: NDArray[np.float64] = np.asarray(heights, np.float64)
        if self.profile == "log":
            return self.surface + self.scale * np.log(np.maximum(z / self.from_height, 1.0))
        if self.profile == "linear":
            return self.surface + self.gradient * z
        levels, values = self._table()
        if levels[0] > 0:
            return np.asarray(np.interp(z, [0.0, *levels], [self.surface, *values]))
        return np.asarray(np.interp(z, levels, values))

    def _table(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Rising heights, and their potential temperatures."""
        levels, readings = np.array(sorted(zip(self.heights, self.temperatures, strict=True))).T
        return levels, readings + LAPSE_RATE * levels

    def with_a_surface(self) -> Self:
        """A table's inversion goes on down to the ground, which then draws from the air what mixing brings to it.

        Neutral air there would take the full drag of rough ground, and that stirs the inversion away.
        """
        if self.profile != "table":
            return self
        levels, values = self._table()
        gradient = max((values[1] - values[0]) / (levels[1] - levels[0]), 0.0)
        fall = min(gradient * levels[0], values.max() - values[0])  # two close sensors, high up, say little of it
        return self.with_defaults(surface=round(float(values[0] - fall), 6))


class Noise(Section):
    """Random starting temperatures, which let turbulence begin, and make runs with other seeds differ."""

    amplitude: Annotated[TemperatureDifference, Field(ge=0, le=5)] = 0.1
    below: Size = 50.0
    seed: Annotated[int, Field(ge=0)] = 0


class Air(Section):
    temperature: TemperatureProfile = TemperatureProfile(profile="linear")  # only a record lets it be left out
    record: Record | None = None
    wind: Wind | None = None
    coriolis_parameter: Annotated[Number, Field(ge=-1, le=1)] = 0.0
    dew_point: Temperature | None = None
    moisture: bool = False
    cloud_cover: Fraction = 0.0
    sky_radiation: Annotated[HeatFlux, Field(ge=50, le=600)] | None = None
    noise: Noise | None = None
    density: Density = DERIVED
    reference_temperature: Temperature = 0.0
    gravity: Acceleration = 9.81

    @model_validator(mode="after")
    def _has_a_temperature(self) -> Self:
        if not self.given("temperature") and not self.record:
            raise problem(("temperature",), "is missing. Add it, or air.record; `frostfan new` writes an example.")
        return self

    @property
    def follows_a_wind(self) -> bool:
        return bool(self.record and self.record.is_windy)

    @property
    def buoyancy_per_kelvin(self) -> float:
        return self.gravity / (ZERO_CELSIUS + self.reference_temperature)

    @property
    def heat_capacity(self) -> float:
        """In J/m³K."""
        return 1005.0 * self.density

    @property
    def screen_temperature(self) -> float:
        """The starting reading at 2 m."""
        return float(self.temperature.potential(2.0)) - 2.0 * LAPSE_RATE

    @property
    def sky(self) -> float | None:
        """Its long-wave radiation in W/m²: as given, or from the dew point."""
        if self.sky_radiation or self.dew_point is None:
            return self.sky_radiation
        return float(long_wave(self.screen_temperature, self.dew_point, self.cloud_cover))

    def stratification(self, heights: NDArray[np.float64]) -> NDArray[np.float64]:
        """N² of the starting profile, in 1/s²."""
        below, above = (self.temperature.potential(heights * share) for share in (0.99, 1.01))
        return self.buoyancy_per_kelvin * (above - below) / (0.02 * heights)

    @property
    def overturns(self) -> bool:
        """Whether it starts with warm air under cold."""
        return bool((self.stratification(np.geomspace(0.01, 3000, 500)) < -1e-12).any())

    def density_at(self, elevation: float) -> float:
        """Of dry air at the starting reading at 2 m, under the standard atmosphere's pressure (ISO 2533)."""
        pressure = 101_325 * (1 - 2.25577e-5 * elevation) ** 5.25588
        return float(pressure / (_GAS_CONSTANT * (ZERO_CELSIUS + self.screen_temperature)))

    def with_a_dew_point(self) -> Self:
        """For what cannot do without one."""
        if self.dew_point is not None:
            return self
        return self.model_copy(update={"dew_point": round(self.screen_temperature - _DEW_POINT_DEPRESSION, 2)})

    def wind_at(self, heights: ArrayLike) -> NDArray[np.float64]:
        return self.wind.velocity(heights) if self.wind else np.zeros((2, *np.shape(heights)))


class Turbulence(Section):
    model: Literal["stable", "smagorinsky", "k-epsilon", "constant"] = "stable"
    constant: Annotated[Number, Field(gt=0, le=1)] = DERIVED
    prandtl: PositiveNumber = DERIVED
    viscosity: Viscosity | None = None
    least_viscosity: Viscosity = DERIVED
    inflow_eddies: bool = False

    @property
    def carries_energy(self) -> bool:
        return self.model in ("stable", "k-epsilon")

    @property
    def resolves_eddies(self) -> bool:
        return self.model in ("stable", "smagorinsky")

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
