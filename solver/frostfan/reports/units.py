"""The units that a page shows."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float = 1.0
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        """From SI units and °C."""
        return value * self.factor + self.offset

    def text(self, value: float, form: str = ".3g") -> str:
        return f"{self(value):{form}} {self.name}"


@dataclass(frozen=True)
class Units:
    length: Unit
    area: Unit
    temperature: Unit
    warming: Unit
    speed: Unit
    flow: Unit
    force: Unit
    power: Unit
    fuel: Unit


METRIC = Units(
    Unit("m"), Unit("hectares", 1e-4), Unit("°C"), Unit("K"), Unit("m/s"), Unit("m³/s"), Unit("kN", 1e-3),
    Unit("kW", 1e-3), Unit("litres"),
)  # fmt: skip
US = Units(
    Unit("ft", 1 / 0.3048), Unit("acres", 1 / 4046.8564224), Unit("°F", 1.8, 32), Unit("°F", 1.8),
    Unit("mph", 1 / 0.44704), Unit("cfm", 60 / 0.3048**3), Unit("lbf", 1 / 4.4482216), Unit("hp", 1 / 745.69987),
    Unit("gallons", 1 / 3.785411784),
)  # fmt: skip
