"""How figures and variables are declared, and the quantities that several diagnostics share.

A `*` in a declared name stands for any part of it, such as a tracer's name or a fan's number.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeVar

from frostfan_kernels.backends import Array

MAP = ("y", "x")
VOLUME = ("z", "y", "x")
FRAME_NAMES = {"time", "mean_time", "end", "elevation", "solid", "solid_height", "crs", "terrain_following"}
FRAME_NAMES |= {f"{name}_bounds" for name in ("x", "y", "z", "mean_time")}
"""What the netCDF files hold whatever is measured."""

Index = tuple[int | slice, ...]
Slabs = Callable[[], Iterator[tuple[Index, Array]]]
"""A variable that is too large to hold whole. Every rank runs through it, and the root rank gets each piece."""
Values = Array | Slabs


@dataclass(frozen=True)
class Figure:
    """A number in summary.json, and a column of series.csv."""

    meaning: str
    units: str


@dataclass(frozen=True)
class Variable:
    """An array in a netCDF file, where it also has time as its first dimension."""

    meaning: str
    units: str
    dimensions: tuple[str, ...] = MAP
    more: Mapping[str, str] = field(default_factory=dict)
    """Other attributes."""

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.meaning, "units": self.units, **self.more}

    def on(self, dimensions: tuple[str, ...], where: str = "") -> "Variable":
        return replace(self, dimensions=dimensions, meaning=f"{self.meaning} {where}".strip())

    def averaged(self) -> "Variable":
        """Over the span of the lasting warming."""
        return replace(self, meaning=f"mean {self.meaning}", more={**self.more, **OVER_THE_SWEEPS})


@dataclass(frozen=True)
class Coordinate:
    values: Array
    attributes: Mapping[str, str]


OVER_THE_SWEEPS = {"cell_methods": "time: mean", "coordinates": "mean_time"}
WARMING = Variable("warming", "K")
TEMPERATURE = Variable("air temperature", "degree_Celsius", more={"standard_name": "air_temperature"})
SPEED = Variable("air speed", "m s-1")
VELOCITY = {
    "u": Variable("velocity to the east", "m s-1", more={"standard_name": "eastward_wind"}),
    "v": Variable("velocity to the north", "m s-1", more={"standard_name": "northward_wind"}),
    "w": Variable("upward velocity", "m s-1", more={"standard_name": "upward_air_velocity"}),
}
PRESSURE = Variable("pressure, less what holds up the starting profile, and from any constant", "Pa")
AIR = {"warming": WARMING, "temperature": TEMPERATURE, **VELOCITY}
AIR_AND_TRACERS = AIR | {
    "tracer_*": Variable("passive tracer *", "1"),
    "tracer_vapour": Variable("water vapour, under air.moisture", "g m-3"),
}
WET_BULB = Variable("wet-bulb temperature", "degree_Celsius", more={"standard_name": "wet_bulb_temperature"})

D = TypeVar("D", Figure, Variable)


def declaration_of(name: str, declared: Mapping[str, D]) -> D | None:
    """With what its first `*` stands for filled in. Of several that fit, the most particular serves."""
    if name in declared:
        return declared[name]
    for pattern in sorted(declared, key=len, reverse=True):
        if found := _compiled(pattern).fullmatch(name):
            return _filled(declared[pattern], found[1])
    return None


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(re.escape(pattern).replace(r"\*", "(.*?)"))


def _filled(declaration: D, part: str) -> D:
    meaning = declaration.meaning.replace("*", part)
    if isinstance(declaration, Figure):
        return replace(declaration, meaning=meaning)
    dimensions = tuple(each.replace("*", part) for each in declaration.dimensions)
    return replace(declaration, meaning=meaning, dimensions=dimensions)
