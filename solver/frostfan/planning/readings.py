"""A record's readings in the columns that a plan needs, whether it is by the minute, the hour or the day."""

from typing import Any

import numpy as np
import pandas as pd

from ..case.course import LOWEST_TOP
from ..case.humidity import dew_point_of
from ..case.sky import GRASS
from ..reading.record import Record
from ..weather.calendar import Calendar
from ..weather.resource import log_law

SCREEN, ALOFT = 1.5, 10.0  # m; an inversion is of the air between them
_EXPOSURE = 1800.0  # s; the tables of kill are for cold that lasts so long
_SMALL_HOURS = range(2, 8)  # by the sun; a night is coldest in them
_LONGEST_BRIDGE = 12 * 3600.0  # s between readings of wind, cloud or humidity, over which a line is drawn
_WILDEST = 25.0  # K under the minima of the days around; a sensor that has come loose often reads -40
_USUAL_RANGE = 12.0  # K, of a day of which only the minimum is known


def drop_wild_cold(record: Record, calendar: Calendar, quantity: str) -> list[str]:
    """From the record's own readings, with a warning."""
    air = record.main(quantity)
    usual = air.groupby(calendar.mornings).min().rolling("15D", center=True).median()
    is_wild = air < usual[calendar.mornings].to_numpy() - _WILDEST
    if not is_wild.any():
        return []
    record.readings.loc[is_wild, air.name] = np.nan
    line = record.readings["line"][is_wild].iloc[0]
    return [
        f"Readings over {_WILDEST:g} K colder than the nights around them are taken to be faults, and are left out. "
        f"The first of {is_wild.sum()} is on line {line}."
    ]


def as_measured(record: Record, calendar: Calendar) -> Any:
    air = record.main("temperature")
    winds = record.by_height("speed")
    wind_height = min(winds, key=lambda height: abs(height - ALOFT), default=ALOFT)
    from_humidity = dew_point_of(air, record.main("humidity").where(lambda percent: percent > 0))
    wind = winds.get(wind_height, np.nan * air) * log_law(ALOFT, max(wind_height, 1.0), GRASS)
    times = record.readings["time"]
    hours = calendar.hours_of(air)
    columns = {
        "morning": calendar.mornings,
        "hours": hours,
        "small_hours": hours * np.isin(calendar.solar.hour, _SMALL_HOURS),
        "air": air,
        # Cups ice up in a frost, so a gap is no calm. A long one has the usual wind of the record's other frosts.
        "wind": _bridged(wind, times).fillna(wind[air < 0].dropna().median()),
        "is_wind_filled": wind.isna() & bool(winds),
        "direction": record.main("direction"),
        "cloud": _bridged(record.main("cloud_cover"), times),
        "dew_point": _bridged(record.main("dew_point").fillna(pd.Series(from_humidity, air.index)), times),
        "inversion": _measured_inversion(record),
    }
    readings = pd.DataFrame(columns).dropna(subset="air")
    if calendar.step >= _EXPOSURE:
        return readings
    means = dict.fromkeys(("air", "wind", "cloud", "dew_point", "inversion"), "mean")
    spells = readings.groupby(record.readings["time"] // _EXPOSURE)
    others = {"morning": "first", "direction": "first", "hours": "sum", "small_hours": "sum", "is_wind_filled": "all"}
    return spells.agg(means | others)


def _bridged(values: Any, times: Any) -> Any:
    """With straight lines across its short gaps."""
    known = times.where(values.notna())
    is_short = known.bfill() - known.ffill() <= _LONGEST_BRIDGE
    return values.set_axis(times).interpolate("index").set_axis(values.index).where(is_short)


def _measured_inversion(record: Record) -> Any:
    """Taking the temperature to go with the logarithm of the height."""
    temperatures = record.by_height("temperature")
    low = next(iter(temperatures))
    tops = [height for height in temperatures if height >= max(LOWEST_TOP, 2 * low)]
    if not tops:
        return np.nan
    high = min(tops, key=lambda height: abs(np.log(height / ALOFT)))
    return (temperatures[high] - temperatures[low]) * np.log(ALOFT / SCREEN) / np.log(high / max(low, 0.05))


def from_extremes(record: Record, calendar: Calendar) -> Any:
    """Each day as a cosine between its minimum and its maximum."""
    lowest = record.main("minimum")
    highest = record.main("maximum").fillna(2 * record.main("temperature") - lowest)
    spread = (highest - lowest).clip(lower=0)
    spread = spread.fillna(spread.mean()).fillna(_USUAL_RANGE)
    course = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(24) / 24)
    air = lowest.to_numpy()[:, None] + spread.to_numpy()[:, None] * course
    unknown = dict.fromkeys(("wind", "direction", "cloud", "dew_point", "inversion"), np.nan)
    small_hours = np.tile(np.isin(np.arange(24), _SMALL_HOURS), len(air)).astype(float)
    columns = {"morning": calendar.mornings.repeat(24), "hours": 1.0, "small_hours": small_hours, "air": air.ravel()}
    return pd.DataFrame(columns | unknown | {"is_wind_filled": False}).dropna(subset="air")
