"""The `boundaries` section."""

from typing import Any, Literal, Self

from pydantic import model_validator

from ..reading.units import Size, Speed, Temperature
from .section import Section, problem

SIDE_NAMES = (("west", "east"), ("south", "north"), ("ground", "top"))


class Wall(Section):
    type: str
    velocity: tuple[Speed, Speed, Speed] = (0.0, 0.0, 0.0)
    heat: Literal["adiabatic", "fixed"] = "adiabatic"
    temperature: Temperature | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, data: Any) -> Any:
        if isinstance(data, str):
            return {"type": data}
        if isinstance(data, dict) and data.get("temperature") is not None:
            return {"heat": "fixed"} | data
        return data

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if any(self.velocity) and self.type != "no-slip":
            raise problem(("velocity",), f"has no effect on a {self.type} boundary. Set type: no-slip.")
        if self.temperature is not None and self.heat != "fixed":
            raise problem(("temperature",), "has no effect on an adiabatic boundary. Set heat: fixed.")
        if self.type == "periodic" and self.heat == "fixed":
            raise problem(("heat",), "cannot be fixed on a periodic side. Remove it.")
        return self


class Side(Wall):
    type: Literal["slip", "no-slip", "periodic"] = "slip"


class Top(Wall):
    type: Literal["slip", "no-slip"] = "slip"


class Ground(Wall):
    type: Literal["log-law", "slip", "no-slip"] = "log-law"
    heat: Literal["adiabatic", "fixed"] = "fixed"
    roughness: Size = 0.03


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
                if wall.velocity[axis]:
                    raise problem((key, "velocity"), f"goes through the {name} wall. Make its {'xyz'[axis]} part 0.")
        return self
