"""The plan's file. Each key's description gives its unit, and where its default is from."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ..case.keep_out import KeepOut
from ..case.kinds import Name, Outline, Point
from ..case.layout import Layout
from ..case.section import DERIVED, Section, listed
from ..formats import FORMAT_VERSION
from ..reading.units import (
    NUMBER,
    Angle,
    Height,
    Kind,
    NotNegative,
    Number,
    Positive,
    Size,
    Speed,
    TemperatureDifference,
)

MOST_FANS = 50
MM_AN_HOUR = 1e-3 / 3600


@dataclass(frozen=True)
class Per:
    """An amount for each hectare, litre or cubic metre, which may be written for another unit: `12000 per acre`."""

    measure: Kind

    def __call__(self, given: object) -> float:
        amount, *unit = re.split(r"\s*(?:/|\bper\b)\s*", str(given), maxsplit=1)
        return NUMBER(amount) / (self.measure(f"1 {unit[0]}") if unit else 1.0)


def _share(given: object) -> float:
    text = str(given).strip()
    return NUMBER(text[:-1]) / 100 if text.endswith("%") else NUMBER(text)


def _day_of_the_year(given: object) -> tuple[int, int]:
    """Its month and its day. The month has its name, as 04/05 could be either of two days."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\.", "", str(given).strip())
    for form in ("%d %B", "%B %d", "%d %b", "%b %d"):
        with suppress(ValueError):
            day = datetime.strptime(f"{text} 2001", f"{form} %Y")
            return day.month, day.day
    raise ValueError(f"is {given}, but must be a day and a month's name, such as 20 April.")


def _morning(given: object) -> date:
    try:
        return date.fromisoformat(str(given))
    except ValueError:
        raise ValueError(f"is {given}, but must be a morning's date, such as 2024-04-23.") from None


PER_AREA = Per(Kind("an area", "ha", "1 ha or 1 acre"))
PER_LITRE = Per(Kind("a volume", "litre", "1 litre or 1 gallon"))
PER_CUBIC_METRE = Per(Kind("a volume", "m^3", "1 m³ or 1 gallon"))
PerHectare = Annotated[float, BeforeValidator(PER_AREA), NotNegative]
PerLitre = Annotated[float, BeforeValidator(PER_LITRE), NotNegative]
PerCubicMetre = Annotated[float, BeforeValidator(PER_CUBIC_METRE), NotNegative]
Amount = Annotated[Number, NotNegative]
Portion = Annotated[float, BeforeValidator(_share), Field(ge=0, le=1)]
Years = Annotated[Number, Field(ge=1, le=100)]
Decibels = Annotated[
    float, BeforeValidator(lambda given: NUMBER(re.sub(r"(?i)\s*dB\(?A?\)?$", "", str(given)))), Field(ge=0, le=160)
]
DayOfTheYear = Annotated[tuple[int, int], BeforeValidator(_day_of_the_year)]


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
    dates: dict[str, DayOfTheYear] = {}
    days_a_stage: Annotated[Number, Field(ge=1, le=30)] = about(5.0, "days", "assumed, beyond the dates that you give")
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
    price: Amount = about(40_000.0, "¤ installed", "a fixed tower in France (BIVB; Entraid)")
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
    harvest_cost: Portion = about(0.2, "of the value is not spent on a lost crop", "assumed")
    interest: Portion = about(0.05, "a year, over inflation", "assumed")
    upkeep: Portion = about(0.02, "of the price a year", "assumed")
    fuel: PerLitre = about(1.2, "¤ a litre", "assumed")
    electricity: Amount = about(0.2, "¤ a kWh", "assumed")


class Sprinklers(Section):
    rate: Annotated[Speed, Field(gt=0, le=100 * MM_AN_HOUR)] = about(5 * MM_AN_HOUR, "m/s", "assumed")
    price: PerHectare = about(11_000.0, "¤ a hectare", "the middle of IFV's (2019) range")
    life: Years = about(20.0, "years", "assumed")
    water: PerCubicMetre = about(0.2, "¤ a m³, pumped", "assumed")


class Heaters(Section):
    warming: Annotated[TemperatureDifference, Field(gt=0, le=10)] = about(2.0, "K, or half in a wind", "assumed")
    count: PerHectare = about(85.0, "a hectare", "Snyder and de Melo-Abreu (2005)")
    litres_per_hour: Amount = about(2.8, "each", "Snyder and de Melo-Abreu (2005)")
    price: Amount = about(70.0, "¤ each", "derived from IFV (2019)")
    labour: PerHectare = about(20.0, "¤ a hectare, each hour", "assumed")
    life: Years = about(15.0, "years", "assumed")


class Confirm(Section):
    nights: Annotated[int, Field(ge=1, le=20)] = 2
    dates: Annotated[tuple[Annotated[date, BeforeValidator(_morning)], ...], BeforeValidator(listed)] = ()
    fans: Annotated[int, Field(ge=1, le=MOST_FANS)] | None = None
    mesh: Any = "draft"


class PlanFile(Section):
    format_version: int = FORMAT_VERSION
    name: Name = "plan"
    weather: Weather
    field: Annotated[tuple[Part, ...], Field(min_length=1, max_length=200)]
    crop: str
    terrain: Any = None  # these two are checked as a case's are
    machine: Any = "orchard-rite-2700"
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
