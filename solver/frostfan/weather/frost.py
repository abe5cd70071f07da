"""A record's frost nights: when they come, of what kind they are, and whether a fan could help."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..case.protection import STRONGEST_WIND
from ..reading.record import Record
from .calendar import Calendar
from .resource import log_law
from .wind_statistics import rose

# Snyder and de Melo-Abreu (2005).
WEAKEST_INVERSION = 1.5
GAIN_PER_INVERSION = 1 / 3
_MOST_CLOUD = 0.5
_SEASONS = ("winter", "spring", "summer", "autumn")
_LEAST_NIGHTS = 150  # of a half year, for its first or last frost to count


@dataclass(frozen=True)
class Frost:
    """`nights` has a row for every night by its morning's date, with means over the hours of frost."""

    nights: Any
    figures: dict[str, Any]

    @property
    def frosty(self) -> Any:
        return self.nights[self.nights["hours"] > 0]


def find_frost(
    record: Record, calendar: Calendar, critical: float, months: list[int], calm: float, roughness: float
) -> Frost:
    """A frost is air under 0 °C, or under the critical temperature if that is higher."""
    air = record.main("minimum" if record.is_daily else "temperature")
    rows = pd.DataFrame({"temperature": air, "morning": calendar.mornings, "hours": calendar.hours_of(air)}, copy=False)
    is_counted = air.notna() & rows["morning"].dt.month.isin(months) if months else air.notna()
    rows = rows if is_counted.all() else rows[is_counted]
    temperature = rows["temperature"].round(6)
    hours = rows["hours"]
    cold = _with_the_weather(rows[temperature < max(critical, 0.0)], record, calendar, roughness)
    by_night = rows.groupby("morning")["temperature"]
    nights = pd.DataFrame({"minimum": by_night.min(), "coldest_row": by_night.idxmin()})
    nights["hours"] = cold.groupby("morning")["hours"].sum().reindex(nights.index, fill_value=0)
    nights = nights.join(cold.groupby("morning")[["wind", "cloud", "inversion"]].mean())
    is_disturbed = (nights["wind"] > STRONGEST_WIND) | (nights["cloud"] > _MOST_CLOUD) | (nights["inversion"] <= 0)
    is_known = nights[["wind", "inversion"]].notna().any(axis=1)
    nights["kind"] = np.where(is_disturbed, "advection", np.where(is_known, "radiation", "unknown"))
    nights["helped"] = (nights["kind"] == "radiation") & ~(nights["inversion"] < WEAKEST_INVERSION)
    is_south = _is_south(calendar, nights)
    nights["month_in_the_north"] = (nights.index.month + (6 if is_south else 0) - 1) % 12 + 1
    frosty = nights[nights["hours"] > 0]
    seasons = (frosty.index.month // 3 + (2 if is_south else 0)) % 4
    judged = frosty[frosty["kind"] != "unknown"]
    figures = {
        "nights_observed": len(nights),
        "nights": len(frosty),
        "by_season": {name: int((seasons == n).sum()) for n, name in enumerate(_SEASONS)},
        "by_month": {str(month): int((frosty.index.month == month).sum()) for month in range(1, 13)},
        "by_year": {
            str(year): int(count) for year, count in (nights["hours"] > 0).groupby(nights.index.year).sum().items()
        },
        "critical": critical,
        "hours_below_critical": None if calendar.step > 6 * 3600 else hours[temperature < critical].sum(),
        "mean": None if record.is_daily or rows.empty else np.average(temperature, weights=hours),
        "lowest": temperature.min(),
        "nights_below_critical": int((nights["minimum"].round(6) < critical).sum()),
        **{kind: int((frosty["kind"] == kind).sum()) for kind in ("radiation", "advection", "unknown")},
        "fan_could_help": judged["helped"].mean(),
        "inversion": _inversion(frosty, critical),
        "drift": {"mean": cold["speed"].mean(), **rose(cold["speed"], cold["direction"], cold["hours"], calm)},
        **_dates(nights, is_south),
    }
    return Frost(nights, figures)


def _with_the_weather(cold: Any, record: Record, calendar: Calendar, roughness: float) -> Any:
    """Only the rows of frost get these columns, as a long record has millions of others."""
    if calendar.step > 6 * 3600:  # a day's wind is not its night's
        return cold.assign(**dict.fromkeys(("speed", "direction", "cloud", "wind", "inversion"), np.nan))
    record = replace(record, readings=record.readings.loc[cold.index])
    speed, direction, cloud = map(record.main, ("speed", "direction", "cloud_cover"))
    winds = record.by_height("speed")
    temperatures = record.by_height("temperature")
    wind = winds[min(winds)] * log_law(2.0, min(winds), roughness) if winds else np.nan
    low = max(min(temperatures), 0.05)
    high = max(temperatures)
    # Between 1.5 and 10 m, taking the temperature to go with the logarithm of the height.
    rise = temperatures[high] - temperatures[min(temperatures)]
    inversion = rise * np.log(10 / 1.5) / np.log(high / low) if high > low else np.nan
    return cold.assign(speed=speed, direction=direction, cloud=cloud, wind=wind, inversion=inversion)


def _is_south(calendar: Calendar, nights: Any) -> bool:
    if calendar.station.latitude is not None:
        return calendar.station.latitude < 0
    january, july = (nights["minimum"][nights.index.month == month].mean() for month in (1, 7))
    return bool(july < january)


def _inversion(frosty: Any, critical: float) -> dict[str, Any] | None:
    if not frosty["inversion"].count():
        return None
    harmful = frosty[frosty["minimum"] < critical]
    saved = harmful["helped"] & (harmful["minimum"] + GAIN_PER_INVERSION * harmful["inversion"] >= critical)
    return {"mean": frosty["inversion"].mean(), "max": frosty["inversion"].max(), "fan_is_enough": saved.mean()}


def _dates(nights: Any, is_south: bool) -> dict[str, Any]:
    """The odds of a frost as late in spring, or as early in autumn, are a date's rank over one more than the years."""
    shifted = nights.index - pd.DateOffset(months=6 if is_south else 0)
    figures = {}
    for name, is_spring in (("last_in_spring", True), ("first_in_autumn", False)):
        half = (shifted.month <= 6) == is_spring
        years = [each for _, each in nights[half].groupby(shifted.year[half]) if len(each) >= _LEAST_NIGHTS]
        dates = [frosty[-1 if is_spring else 0] for each in years if len(frosty := each.index[each["hours"] > 0])]
        dates.sort(key=lambda date: (date.month, date.day), reverse=is_spring)
        odds = [{"date": f"{date:%Y-%m-%d}", "odds": rank / (len(years) + 1)} for rank, date in enumerate(dates, 1)]
        figures[name] = {"years": len(years), "dates": odds}
    return figures
