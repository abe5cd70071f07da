"""The `boundaries` section."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..reading.text import as_choice
from ..reading.units import (
    DURATION,
    Conductance,
    Conductivity,
    CoolingRate,
    Duration,
    HeatCapacity,
    HeatFlux,
    Height,
    Share,
    Size,
    Speed,
    Temperature,
)
from .section import Section, problem, suggestion

SIDE_NAMES = (("west", "east"), ("south", "north"), ("ground", "top"))

ROUGHNESS_CLASSES = {
    "water": 0.0002, "bare": 0.005, "grass": 0.03, "low-crops": 0.1, "vineyard": 0.25, "orchard": 0.5, "forest": 1.0,
    "town": 2.0,
}  # fmt: skip
"""In m, after Davenport and Wieringa (Wieringa 1992)."""

_SOILS = {
    "dry-sand": (0.24, 1.28e6), "moist-sand": (2.1, 2.12e6), "wet-sand": (2.5, 2.96e6),
    "dry-clay": (0.15, 1.43e6), "moist-clay": (0.9, 2.27e6), "wet-clay": (1.4, 3.10e6),
}  # fmt: skip
"""Conductivity and heat capacity with 40% pores, at water contents of 0, 0.2 and 0.4 (Moene and van Dam 2014)."""

_HEAT_BY_KEY = {
    "cooling_rate": "cooling",
    "flux": "flux",
    "times": "series",
    "file": "series",
    "soil": "energy-balance",
}


def _implied_heat(data: dict[str, Any]) -> str | None:
    return next((heat for key, heat in _HEAT_BY_KEY.items() if data.get(key) not in (None, [], ())), None)


def _by_name(given: str, known: dict[str, Any], key: tuple[str, ...], noun: str) -> Any:
    name = as_choice(given)
    if name not in known:
        raise problem(key, f"is {given}, which is not known. {suggestion(name, list(known), noun)}")
    return known[name]


class Wall(Section):
    type: str
    velocity: tuple[Speed, Speed, Speed] = (0.0, 0.0, 0.0)
    heat: str = "adiabatic"
    temperature: Temperature | None = None

    @classmethod
    def _expand(cls, data: Any) -> Any:
        if isinstance(data, str):
            return {"type": data}
        if isinstance(data, dict) and data.get("temperature") is not None:
            return {"heat": _implied_heat(data) or "fixed"} | data
        return data

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if any(self.velocity) and self.type in ("slip", "periodic", "open"):
            raise problem(("velocity",), f"has no effect on a {self.type} boundary. Set type: no-slip.")
        if self.temperature is not None and self.heat == "adiabatic":
            raise problem(("temperature",), "has no effect on an adiabatic boundary. Set heat: fixed.")
        if self.type == "periodic" and self.heat == "fixed":
            raise problem(("heat",), "cannot be fixed on a periodic side. Remove it.")
        return self


class Side(Wall):
    heat: Literal["adiabatic", "fixed", "upstream"] = "adiabatic"
    type: Literal["slip", "no-slip", "periodic", "open"] = "slip"


class Top(Wall):
    heat: Literal["adiabatic", "fixed"] = "adiabatic"
    type: Literal["slip", "no-slip"] = "slip"
    damping: Height = 0.0  # the depth of the layer that damps vertical motion
    damping_time: Duration = 10.0


class Soil(Section):
    conductivity: Conductivity = _SOILS["moist-clay"][0]
    heat_capacity: HeatCapacity = _SOILS["moist-clay"][1]
    temperature: Temperature | None = None  # deep down
    cover: Annotated[Conductance, Field(gt=0)] | None = None  # of grass or mulch between the soil and the sky
    emissivity: Share = 0.98

    @classmethod
    def _expand(cls, data: Any) -> Any:
        data = {"type": data} if isinstance(data, str) else data
        if isinstance(data, dict) and "type" in data:
            conductivity, capacity = _by_name(str(data["type"]), _SOILS, (), "soils")
            return {"conductivity": conductivity, "heat_capacity": capacity} | {k: data[k] for k in data if k != "type"}
        return data


class Ground(Wall):
    type: Literal["log-law", "monin-obukhov", "slip", "no-slip"] = "monin-obukhov"
    heat: Literal["adiabatic", "fixed", "cooling", "flux", "series", "energy-balance"] = "fixed"
    roughness: Size = 0.03
    roughness_map: str | None = None
    heat_roughness_ratio: Share = 0.1
    windless_conductance: Conductance = 2.0
    cooling_rate: CoolingRate | None = None
    flux: HeatFlux | None = None  # into the air, plus conductance · (temperature − the lowest air's)
    conductance: Conductance = 0.0
    times: tuple[Annotated[float, BeforeValidator(DURATION)], ...] = ()
    temperatures: tuple[Temperature, ...] = ()
    file: str | None = None
    soil: Soil | None = None

    @property
    def is_rough(self) -> bool:
        return self.type in ("log-law", "monin-obukhov")

    @property
    def thinnest_first_layer(self) -> float:
        """The log law fails under twice the roughness."""
        return 4 * self.roughness if self.is_rough else 0.0

    @property
    def evolves(self) -> bool:
        return self.heat not in ("adiabatic", "fixed")

    @classmethod
    def _expand(cls, data: Any) -> Any:
        data = super()._expand(data)
        if not isinstance(data, dict):
            return data
        if heat := _implied_heat(data):
            data = {"heat": heat} | data
        roughness = data.get("roughness")
        if isinstance(roughness, str) and re.search(r"\.[A-Za-z]{3,4}$", roughness):
            return data | {"roughness": None, "roughness_map": roughness}
        if isinstance(roughness, str) and roughness[:1].isalpha():
            return data | {"roughness": _by_name(roughness, ROUGHNESS_CLASSES, ("roughness",), "classes")}
        return data

    @model_validator(mode="after")
    def _keys_suit_the_heat(self) -> Self:
        for key, heat in (_HEAT_BY_KEY | {"conductance": "flux", "temperatures": "series"}).items():
            if getattr(self, key) and self.heat != heat:
                raise problem((key,), f"belongs to heat: {heat}, but heat is {self.heat}. Remove one of the two.")
        for key in {"cooling": ["cooling_rate"], "flux": ["flux"]}.get(self.heat, []):
            if getattr(self, key) is None:
                raise problem((key,), f"is missing. heat: {self.heat} needs it.")
        if self.cooling_rate and abs(self.cooling_rate) > 0.03:
            raise problem(
                ("cooling_rate",), f"is {self.cooling_rate:g} K a second. Did you mean {self.cooling_rate:g} K/h?"
            )
        if self.heat == "series" and not self.file:
            self.require_same_length("times", "temperatures")
            self.require_rising("times")
        if self.heat == "energy-balance" and not self.is_rough:
            raise problem(("type",), f"is {self.type}, but an energy balance needs a rough ground. Remove it.")
        return self


class Boundaries(Section):
    sides: Side = Side()
    west: Side | None = None
    east: Side | None = None
    south: Side | None = None
    north: Side | None = None
    top: Top = Top()
    ground: Ground = Ground()

    def ends(self, axis: int) -> tuple[Wall, Wall]:
        low, high = (getattr(self, name) or self.sides for name in SIDE_NAMES[axis])
        return low, high

    @property
    def open_axes(self) -> list[int]:
        return [axis for axis in (0, 1) if any(wall.type == "open" for wall in self.ends(axis))]

    @property
    def follows_upstream(self) -> bool:
        return any(wall.heat == "upstream" for axis in self.open_axes for wall in self.ends(axis))

    def is_periodic(self, axis: int) -> bool:
        return self.ends(axis)[0].type == "periodic"

    @model_validator(mode="after")
    def _ends_agree(self) -> Self:
        for axis, names in enumerate(SIDE_NAMES):
            ends = self.ends(axis)
            for name, wall, other in zip(names, ends, ends[::-1], strict=True):
                key = name if getattr(self, name) else "sides"
                if wall.type == "periodic" != other.type:
                    raise problem((key,), f"is periodic, so both {' and '.join(names)} must be. Set both.")
                if wall.type == "open" and wall.temperature is not None:
                    raise problem((key, "temperature"), "is not for an open side, whose air has air.temperature.")
                if wall.velocity[axis]:
                    raise problem((key, "velocity"), f"goes through the {name} wall. Make its {'xyz'[axis]} part 0.")
        return self
