"""The units that a page shows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..reading.units import converted


@dataclass(frozen=True)
class Unit:
    name: str
    convert: Callable[[Any], Any]

    def __call__(self, value: Any) -> Any:
        """From SI units, °C and litres."""
        return self.convert(value)

    def text(self, value: float, form: str = ".3g") -> str:
        return f"{self(value):{form}} {self.name}"

    def label(self, quantity: str) -> str:
        """For an axis, or the head of a column."""
        return f"{quantity} ({self.name})"


@dataclass(frozen=True)
class Units:
    length: Unit
    area: Unit
    temperature: Unit
    warming: Unit
    speed: Unit
    flow: Unit
    force: Unit
    torque: Unit
    power: Unit
    fuel: Unit
    water: Unit
    force_per_power: Unit
    force_per_length: Unit
    torque_per_length: Unit


def _decimal(name: str, power_of_ten: int = 0) -> Unit:
    """Every run ends in metric words, and moving a decimal point is no reason to load pint."""
    return Unit(name, lambda value: value / 10**power_of_ten)


def _by_pint(name: str, stored: str, shown: str) -> Unit:
    return Unit(name, lambda value: converted(value, stored, shown))


METRIC = Units(
    length=_decimal("m"),
    area=_decimal("hectares", 4),
    temperature=_decimal("°C"),
    warming=_decimal("K"),
    speed=_decimal("m/s"),
    flow=_decimal("m³/s"),
    force=_decimal("kN", 3),
    torque=_decimal("kN·m", 3),
    power=_decimal("kW", 3),
    fuel=_decimal("litres"),
    water=_decimal("m³"),
    force_per_power=_decimal("N/kW", -3),
    force_per_length=_decimal("kN/m", 3),
    torque_per_length=_decimal("kN·m/m", 3),
)
US = Units(
    length=_by_pint("ft", "m", "ft"),
    area=_by_pint("acres", "m^2", "acre"),
    temperature=_by_pint("°F", "degC", "degF"),
    warming=_by_pint("°F", "K", "delta_degF"),
    speed=_by_pint("mph", "m/s", "mph"),
    flow=_by_pint("cfm", "m^3/s", "ft^3/min"),
    force=_by_pint("lbf", "N", "lbf"),
    torque=_by_pint("lbf·ft", "N*m", "lbf*ft"),
    power=_by_pint("hp", "W", "hp"),
    fuel=_by_pint("gallons", "litre", "gallon"),
    water=_by_pint("gallons", "m^3", "gallon"),
    force_per_power=_by_pint("lbf/hp", "N/W", "lbf/hp"),
    force_per_length=_by_pint("lbf/ft", "N/m", "lbf/ft"),
    torque_per_length=_by_pint("lbf·ft/ft", "N*m/m", "lbf*ft/ft"),
)
