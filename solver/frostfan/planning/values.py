"""Prices, shares and dates, as growers write them in a plan."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated

from pydantic import BeforeValidator, Field

from ..case.protection import HEAVIEST_RATE
from ..reading.units import NUMBER, SPEED, Kind, NotNegative

MM_AN_HOUR = 1e-3 / 3600


def _price(given: object) -> float:
    if re.search(r"[$€£¥]|[A-Za-z]{3}", str(given)) and re.search(r"\d", str(given)):
        raise ValueError(f"is {given}, but must be the number alone. The key `currency` names the money.")
    return NUMBER(given)


def _amount(given: object) -> float:
    """Of a size at which three decimals are more likely a thousands separator."""
    text = str(given).strip()
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        raise ValueError(f"is {text}, which is ambiguous. Write {text.replace('.', '')}, or {float(text):.2f}.")
    return _price(given)


def amount_and_unit(given: object) -> list[str]:
    """The amount alone, if it has no unit."""
    return re.split(r"\s*(?:/|\bper\b|\ban?\b)\s*", str(given), maxsplit=1)


@dataclass(frozen=True)
class Per:
    """An amount for each hectare, litre or cubic metre, which may be written for another unit: `12000 per acre`."""

    measure: Kind
    has_decimals: bool = True

    def __call__(self, given: object) -> float:
        amount, *unit = amount_and_unit(given)
        value = _price(amount) if self.has_decimals else _amount(amount)
        return value / (self.measure(f"1 {unit[0]}") if unit else 1.0)


def _share(given: object, may_be_all: bool = True) -> float:
    """Of a share that is never the whole, a bare 1 is 1% without its sign."""
    text = str(given).strip()
    if text.endswith("%"):
        return NUMBER(text[:-1]) / 100
    value = NUMBER(text)
    if value > 1 or (value == 1 and not may_be_all):
        raise ValueError(f"is {value:g}, which would be {100 * value:g}%. Write {value:g}%, or {value / 100:g}.")
    return value


def _rate(given: object) -> float:
    if (rate := SPEED(given)) > HEAVIEST_RATE:
        raise ValueError(f"is {given}, which is over 100 mm/h. Give its unit, as in 4 mm/h or 0.16 in/h.")
    return rate


def _number_of(unit: str) -> BeforeValidator:
    """The unit is a regular expression, and may be left out."""
    return BeforeValidator(lambda given: NUMBER(re.sub(rf"(?i)\s*({unit})$", "", str(given))))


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


PER_AREA = Per(Kind("an area", "ha", "1 ha or 1 acre"), has_decimals=False)
PER_LITRE = Per(Kind("a volume", "litre", "1 litre or 1 gallon"))
PER_CUBIC_METRE = Per(Kind("a volume", "m^3", "1 m³ or 1 gallon"))
PER_KWH = Per(Kind("an energy", "kWh", "1 kWh"))
PerHectare = Annotated[float, BeforeValidator(PER_AREA), NotNegative]
PerLitre = Annotated[float, BeforeValidator(PER_LITRE), NotNegative]
PerCubicMetre = Annotated[float, BeforeValidator(PER_CUBIC_METRE), NotNegative]
PerKwh = Annotated[float, BeforeValidator(PER_KWH), NotNegative]
Price = Annotated[float, BeforeValidator(_amount), NotNegative]
Portion = Annotated[float, BeforeValidator(_share), Field(ge=0, le=1)]
LesserPortion = Annotated[float, BeforeValidator(lambda given: _share(given, may_be_all=False)), Field(ge=0, le=1)]
Rate = Annotated[float, BeforeValidator(_rate), Field(gt=0)]
Years = Annotated[float, _number_of("years?|yrs?"), Field(ge=1, le=100)]
Days = Annotated[float, _number_of("days?"), Field(ge=1, le=30)]
Decibels = Annotated[float, _number_of(r"dB\(?A?\)?"), Field(ge=0, le=160)]
DayOfTheYear = Annotated[tuple[int, int], BeforeValidator(_day_of_the_year)]
Morning = Annotated[date, BeforeValidator(_morning)]
