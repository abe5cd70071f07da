"""A machine, and the `fans` entries that place and run one."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..reading.units import (
    Angle,
    Duration,
    Flow,
    Force,
    Height,
    Length,
    NotNegative,
    Number,
    PositiveNumber,
    Power,
    RotorSpeed,
    Share,
    Size,
    Time,
)
from .kinds import Name, Rising
from .protection import Switched
from .rotor import Blades, Loading
from .section import DERIVED, Section, problem

Turning = Literal["clockwise", "anticlockwise"]
RATINGS = ("thrust", "flow", "power")


class Machine(Section):
    """What a data sheet gives. One of thrust, flow and power is enough."""

    diameter: Size = DERIVED
    hub_height: Size = 10.5
    tilt: Annotated[Angle, Field(ge=-90, le=90)] = 7.0
    thrust: Force = DERIVED
    flow: Flow = DERIVED
    power: Power = DERIVED
    figure_of_merit: Share = 0.71
    rpm: RotorSpeed = DERIVED
    rotation: Turning = "clockwise"  # of the rotor, seen from behind
    sweep_period: Duration = 300.0
    litres_per_kwh: Annotated[Number, NotNegative] = 0.3  # of fuel, for the shaft's work; 0 if electric
    blades: Blades | None = None
    loading: Loading | None = None

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def area(self) -> float:
        return math.pi * self.radius**2

    @property
    def axial_speed(self) -> float:
        return self.flow / self.area

    def ideal_jet_speed(self, density: float) -> float:
        """In the far wake, by hover theory: twice the speed through the disk."""
        return math.sqrt(2 * self.thrust / (density * self.area))

    @property
    def torque(self) -> float:
        return self.power / (self.rpm * math.pi / 30)

    def coefficients(self, thrust: float, torque: float, density: float) -> tuple[float, float]:
        """Ct and Cq of these loads, on the machine's rated speed through the disk."""
        dynamic_force = 0.5 * density * self.axial_speed**2 * self.area
        return thrust / dynamic_force, torque / (dynamic_force * self.radius)

    def ideal_power(self, density: float) -> float:
        """The least that the air must receive for both the thrust and the flow, by hover theory."""
        speed = max(self.axial_speed, self.ideal_jet_speed(density) / 2)
        return 2 * density * self.area * speed**3


def _name_or_keys(given: Any) -> Any:
    if not isinstance(given, str | dict):
        raise ValueError("must be a name in the catalogue, a file, or a mapping of a machine's keys.")
    return given


class Sheet(Machine):
    """A machine's figures, which may stand in place of those of another."""

    machine: Annotated[str | dict[str, Any], BeforeValidator(_name_or_keys)] | None = None


class Sweep(Section):
    """A full turn in `period`; or there and back over `sector`, clockwise from its first bearing."""

    period: Duration = DERIVED
    start: Angle = DERIVED
    direction: Turning = "clockwise"
    sector: tuple[Angle, Angle] | None = None

    @property
    def arc(self) -> float:
        return ((self.sector[1] - self.sector[0]) % 360 or 360.0) if self.sector else 360.0

    @model_validator(mode="after")
    def _start_is_in_the_sector(self) -> Self:
        if self.sector and self.sector[0] == self.sector[1]:
            raise problem(("sector",), "has no width. For a fan that does not turn, give a bearing instead.")
        if self.sector and self.given("start") and (self.start - self.sector[0]) % 360 > self.arc:
            first, last = self.sector
            raise problem(("start",), f"is outside the sector, clockwise from {first:g}° to {last:g}°. Move it in.")
        return self


class Controller(Section):
    """Settings of the modes that use Ct and Cq. Pairs are multiples of the machine's own value."""

    # Narrow, because a load that follows the local speed draws the jet into a thin, fast core.
    speed_limits: Annotated[tuple[PositiveNumber, PositiveNumber], Rising] = (0.9, 1.1)
    band: Annotated[tuple[PositiveNumber, PositiveNumber], Rising] = (0.8, 1.25)
    min_flow: Flow = 2.0
    max_gain: Annotated[Number, Field(ge=1)] = 1.2
    new_weight: Share = 0.8
    response_time: Duration = 5.0


class Fan(Sheet, Switched):
    name: Name = "fan"
    position: tuple[Length, Length] = (0.0, 0.0)
    bearing: Angle | None = None
    sweep: Sweep | None = None
    model: Literal["uniform", "table", "blade-elements"] = "uniform"
    plugin: Name | None = None  # a rotor model that a plugin has registered, in place of `model`
    swirl: bool = True
    turbulence: Annotated[Number, Field(ge=0, le=0.5)] = DERIVED
    smearing: Size = DERIVED
    edge: Height | None = None  # the width over which the load fades at the rim; one cell if not given
    upright: bool = False  # only the force tilts, and the disk stays vertical
    ramp: Time = 10.0
    control: Literal["thrust", "adaptive", "flow", "power", "coefficients"] = "thrust"
    thrust_coefficient: PositiveNumber = DERIVED
    torque_coefficient: Annotated[Number, NotNegative] = DERIVED
    controller: Controller = Controller()

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.bearing is not None and self.sweep:
            raise problem(("bearing",), "is given beside a sweep. Keep one; sweep.start is a sweep's first bearing.")
        return self
