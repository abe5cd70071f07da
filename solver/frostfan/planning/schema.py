"""The plan's file. Each key's description gives its unit, and where its default is from."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ..case.keep_out import KeepOut
from ..case.kinds import Name, Outline, Point
from ..case.layout import Layout
from ..case.section import DERIVED, Section, listed
from ..formats import FORMAT_VERSION
from ..reading.units import (
    Angle,
    Height,
    NotNegative,
    Number,
    Positive,
    Size,
    Speed,
    TemperatureDifference,
)
from .values import (
    MM_AN_HOUR,
    DayOfTheYear,
    Days,
    Decibels,
    LesserPortion,
    Morning,
    PerCubicMetre,
    PerHectare,
    PerKwh,
    PerLitre,
    Portion,
    Price,
    Rate,
    Years,
)

MOST_FANS = 50
_USUAL_MACHINE = "orchard-rite-2700"
Amount = Annotated[Number, NotNegative]


def about(default: Any, unit: str, source: str) -> Any:
    """`¤` in the unit stands for the currency, and marks a price."""
    return Field(default, title=unit, description=source)


class Weather(Section):
    file: str
    layout: Layout = Layout()
    position: Point | None = None
    colder_by: Annotated[TemperatureDifference, Field(ge=-10, le=10)] = about(
        0.0, "K", "assumed: the field is as cold as the station"
    )
    inversion: Annotated[TemperatureDifference, Field(gt=0, le=15)] | None = None
    calm: Annotated[Speed, Field(ge=0.2, le=3)] = about(
        0.5, "m/s", "assumed: no night is stiller, whatever a cup reads"
    )
    wander: Annotated[Angle, Field(ge=0, le=180)] = about(
        30.0, "degrees", "assumed: a drift's direction, in half an hour"
    )

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class Part(Section):
    """Of the field."""

    outline: Outline
    holes: tuple[Outline, ...] = ()


class Buds(Section):
    needed: Annotated[Portion, Positive] = about(
        DERIVED, "of the buds give a full crop", "Intermountain Tree Fruit guide, for apple, pear, peach and cherry"
    )
    height: Annotated[Size, Field(le=4)] = about(1.5, "m", "assumed")
    cold_error: Annotated[TemperatureDifference, Field(ge=0, le=3)] = about(
        0.5, "K, the doubt in their temperature", "the difference from two whole nights in the flow solver"
    )
    dates: dict[str, DayOfTheYear] = {}
    days_a_stage: Days = about(5.0, "days", "assumed, beyond the dates that you give")
    chill: Amount = about(DERIVED, "North Carolina units", "Cornell, for apple; else assumed")
    degree_days: dict[str, Annotated[Number, Positive]] = {}


class Trees(Section):
    height: Size = about(3.0, "m", "assumed")
    leaf_area_density: Amount = about(0.3, "m²/m³", "Dai et al. (2024), for pears in bloom")


class Fans(Section):
    most: Annotated[int, Field(ge=1, le=MOST_FANS)] | None = None
    apart: Size = about(60.0, "m", "assumed")
    from_edge: Height = about(15.0, "m", "assumed")
    start_above: Annotated[TemperatureDifference, Field(ge=0, le=10)] = about(
        3.0, "K over the critical temperature", "growers' guides start at 0 to 1 °C in bloom"
    )
    price: Price = about(40_000.0, "¤ installed", "a fixed tower in France (BIVB; Entraid)")
    life: Years = about(20.0, "years", "assumed; a dealer gives 35")


class House(Section):
    name: Name | None = None
    position: Point
    limit: Decibels | None = None


class Noise(Section):
    limit: Decibels = about(55.0, "dBA", "Marlborough, and South Australia's farming zones")
    penalty: Decibels = about(0.0, "dB", "assumed; Marlborough adds 5 for tones or blade chop")
    sound_power: Decibels = about(123.0, "dBA", "derived from a seller's level at 300 m; else that of two blades")


class Money(Section):
    per_euro: Annotated[Number, Positive] = about(1.0, "of the currency", "assumed; default prices are in euros")
    crop_value: PerHectare = about(DERIVED, "¤ a hectare, gross", "derived, for apples and grapes; else assumed")
    harvest_cost: LesserPortion = about(0.2, "of the value is not spent on a lost crop", "assumed")
    interest: LesserPortion = about(0.05, "a year, over inflation", "assumed")
    upkeep: LesserPortion = about(0.02, "of the price a year", "assumed")
    fuel: PerLitre = about(1.2, "¤ a litre", "assumed")
    electricity: PerKwh = about(0.2, "¤ a kWh", "assumed")


class Sprinklers(Section):
    rate: Rate = about(5 * MM_AN_HOUR, "m/s", "assumed")
    price: PerHectare = about(11_000.0, "¤ a hectare", "the middle of IFV's (2019) range")
    life: Years = about(20.0, "years", "assumed")
    water: PerCubicMetre = about(0.2, "¤ a m³, pumped", "assumed")


class Heaters(Section):
    warming: Annotated[TemperatureDifference, Field(gt=0, le=10)] = about(2.0, "K, or half in a wind", "assumed")
    count: PerHectare = about(85.0, "a hectare", "Snyder and de Melo-Abreu (2005)")
    litres_per_hour: Amount = about(2.8, "each", "Snyder and de Melo-Abreu (2005)")
    price: Price = about(70.0, "¤ each", "derived from IFV (2019)")
    labour: PerHectare = about(20.0, "¤ a hectare, each hour", "assumed")
    life: Years = about(15.0, "years", "assumed")


class Confirm(Section):
    nights: Annotated[int, Field(ge=1, le=20)] = 2
    dates: Annotated[tuple[Morning, ...], BeforeValidator(listed)] = ()
    fans: Annotated[int, Field(ge=1, le=MOST_FANS)] | None = None
    mesh: Any = "draft"


def _of_a_machine(given: Any) -> Any:
    """Keys that neither name a machine nor describe one change the usual one."""
    is_a_change = isinstance(given, dict) and not given.keys() & {"machine", "diameter"}
    return {"machine": _USUAL_MACHINE} | given if is_a_change else given


class PlanFile(Section):
    format_version: int = FORMAT_VERSION
    name: Name = "plan"
    weather: Weather
    field: Annotated[tuple[Part, ...], Field(min_length=1, max_length=200)]
    crop: str
    terrain: Any = None  # these two are checked as a case's are
    machine: Annotated[Any, BeforeValidator(_of_a_machine)] = _USUAL_MACHINE
    keep_out: Annotated[tuple[KeepOut, ...], Field(max_length=1000)] = ()
    houses: Annotated[tuple[House, ...], Field(max_length=200)] = ()
    units: Literal["metric", "us"] = "metric"
    currency: Annotated[Name, Field(max_length=12)] = "EUR"
    buds: Buds = Buds()
    trees: Trees = Trees()
    fans: Fans = Fans()
    noise: Noise = Noise()
    money: Money = Money()
    sprinklers: Sprinklers = Sprinklers()
    heaters: Heaters = Heaters()
    confirm: Confirm = Confirm()
