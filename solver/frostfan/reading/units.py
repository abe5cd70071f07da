"""Quantities with optional units, as types for the schema."""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .hints import known

_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*(.{0,40})")
_UNIT = re.compile(r"([A-Za-zµ°_]+(\^?-?[1-3])?[ /*·]?){1,4}")
_LARGEST = 1e12


@cache
def _registry() -> Any:
    import pint  # slow to load, and many cases have no units

    return pint.UnitRegistry()


def converted(values: Any, unit: str, wanted: str) -> Any:
    """The unit may have a factor, as `10 * deg` does."""
    factor, _, name = unit.rpartition(" * ")
    return values if unit == wanted else _registry().convert(values * float(factor or 1), name, wanted)


@dataclass(frozen=True)
class Kind:
    """A kind of quantity. Called with a number or text, it gives the number in its own unit."""

    noun: str
    unit: str
    examples: str

    def __call__(self, given: object) -> float:
        if isinstance(given, bool) or not isinstance(given, int | float | str):
            raise ValueError(f"must be {self.noun}, such as {self.examples}.")
        value = self._parse(given.strip()) if isinstance(given, str) else float(given)
        if not math.isfinite(value) or abs(value) > _LARGEST:
            raise ValueError(f"is {given}, which is out of range. Give {self.noun}, such as {self.examples}.")
        return value

    def _parse(self, text: str) -> float:
        if re.match(r"[+-]?\d+[, ']\d", text):
            raise ValueError(f"is {text}, which is ambiguous. Use a decimal point, and no thousands separator.")
        match = _QUANTITY.fullmatch(text)
        if not match or re.match(r"[:.\d]", match[2]):
            raise ValueError(f"is {text!r}, which is not {self.noun}. Write it like {self.examples}.")
        if not match[2] or match[2] == self.unit:
            return float(match[1])
        try:
            return self._convert(float(match[1]), match[2])
        except (AttributeError, TypeError, ValueError, SyntaxError, AssertionError):  # pint raises all of these
            raise ValueError(
                f"is {text}, but {match[2]} is not a unit of {self.noun}. Write it like {self.examples}."
            ) from None

    def _convert(self, number: float, unit: str) -> float:
        unit = unit.translate(str.maketrans({"²": "2", "³": "3", "⁻": "-", "¹": "1", "º": "°"})).replace("**", "^")
        unit = re.sub(r"(?i)(°|deg(?:rees?)?) ?([cf])\b", r"°\2", re.sub(r" ?([/*]) ?", r"\1", unit))
        unit = re.sub(r"(?<=/)\(?(m[23]?)[ *·]?(K|°[CF])\)?$", r"\1/\2", unit)
        if not _UNIT.fullmatch(unit):
            raise ValueError(unit)
        unit = re.sub(r"[A-Za-z°]+", lambda word: _spelling(word[0]), re.sub(r"(?<=[a-z])(-?\d)", r"^\1", unit))
        if "K" in self.unit:
            unit = re.sub(r"\bdeg([CF])", r"delta_deg\1", unit)
        quantity, wanted = _registry().Quantity(number, unit), _registry().Quantity(1.0, self.unit)
        # pint counts angles as pure numbers: it would take 9 Hz for 9 rad/s, and 7 % for an angle.
        if quantity.to_root_units().units != wanted.to_root_units().units:
            raise ValueError(unit)
        return float(f"{quantity.to(self.unit).magnitude:.13g}")


def _spelling(word: str) -> str:
    """As pint spells it."""
    names = known("words")["unit_names"]
    return str(names.get(word) or names.get(word.lower()) or (word.lower() if word.isupper() else word))


LENGTH = Kind("a length", "m", "10.5, 10.5 m or 35 ft")
TEMPERATURE = Kind("a temperature", "degC", "-2, -2 °C or 28 °F")
DURATION = Kind("a time", "s", "90, 20 min or 2 h")
NUMBER = Kind("a plain number", "dimensionless", "0.7")
ANGLE = Kind("an angle", "deg", "7, 7° or 0.12 rad")
SPEED = Kind("a speed", "m/s", "1.5, 1.5 m/s or 3 mph")
FORCE = Kind("a force", "N", "8180, 8.18 kN or 1840 lbf")
POWER = Kind("a power", "W", "119 kW or 160 hp")
FORCE_PER_LENGTH = Kind("a force per length", "N/m", "2500 or 2.5 kN/m")
TWISTING = Kind("a torque per length", "N*m/m", "600 or 0.6 kN·m/m")


def _of(noun: str, unit: str, examples: str) -> BeforeValidator:
    return BeforeValidator(Kind(noun, unit, examples))


Positive, NotNegative = Field(gt=0), Field(ge=0)
Number = Annotated[float, BeforeValidator(NUMBER)]
PositiveNumber = Annotated[Number, Positive]
Share = Annotated[Number, Field(gt=0, le=1)]
Length = Annotated[float, BeforeValidator(LENGTH)]
Size = Annotated[Length, Positive]
Height = Annotated[Length, NotNegative]
Time = Annotated[float, BeforeValidator(DURATION), Field(ge=0, le=1e9)]
Duration = Annotated[float, BeforeValidator(DURATION), Field(ge=1e-6, le=1e9)]
Angle = Annotated[float, BeforeValidator(ANGLE)]
Temperature = Annotated[float, BeforeValidator(TEMPERATURE), Field(ge=-100, le=100)]
TemperatureDifference = Annotated[float, _of("a temperature difference", "K", "1.5, 1.5 K or 2.7 °F")]
TemperatureGradient = Annotated[float, _of("a temperature gradient", "K/m", "0.3 or 0.3 K/m")]
Speed = Annotated[float, BeforeValidator(SPEED)]
Force = Annotated[float, BeforeValidator(FORCE), Positive]
Power = Annotated[float, BeforeValidator(POWER), Positive]
ForcePerLength = Annotated[float, BeforeValidator(FORCE_PER_LENGTH)]
Twisting = Annotated[float, BeforeValidator(TWISTING)]
Flow = Annotated[float, _of("a volume flow", "m^3/s", "308, 308 m³/s or 650000 cfm"), Positive]
RotorSpeed = Annotated[float, _of("a rotor speed", "rpm", "540, 540 rpm or 56.5 rad/s"), Positive]
Density = Annotated[float, _of("a density", "kg/m^3", "1.225 or 1.225 kg/m³"), Positive]
Viscosity = Annotated[float, _of("a kinematic viscosity", "m^2/s", "0.01 or 0.01 m²/s"), NotNegative]
Acceleration = Annotated[float, _of("an acceleration", "m/s^2", "9.81 or 9.81 m/s²"), NotNegative]
HeatFlux = Annotated[float, _of("a heat flux", "W/m^2", "-20 or -20 W/m²")]
Conductance = Annotated[float, _of("a heat flux per kelvin", "W/m^2/K", "4.5 or 4.5 W/m²K"), NotNegative]
Conductivity = Annotated[float, _of("a thermal conductivity", "W/m/K", "0.9 or 0.9 W/m/K"), Positive]
HeatCapacity = Annotated[float, _of("a heat capacity by volume", "J/m^3/K", "2.3e6 or 2300 kJ/m³K"), Positive]
CoolingRate = Annotated[float, _of("a rate of cooling", "K/s", "0.8 K/h or 1.5 °F/h")]
Fraction = Annotated[Number, Field(ge=0, le=1)]
