"""A made-up climate and field, for timing and testing plans."""

import json

import numpy as np
import pandas as pd
from pyproj import Geod
from scipy.signal import lfilter

ORIGIN = (-120.5, 46.6)


def spells(random, days, memory):
    """A series of deviation 1, which keeps this share of itself from one day to the next."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=days))


def hourly_weather(years, seed=0, south=False):
    """Inland, with late frosts. Clear nights are the still ones, and the cold ones."""
    random = np.random.default_rng(seed)
    first = pd.Timestamp(2005, 1 if south else 7, 1)
    times = pd.date_range(first, first + pd.DateOffset(years=years), freq="h", inclusive="left")
    days = np.arange(len(times)) / 24

    def by_the_hour(memory):
        daily = spells(random, len(times) // 24 + 1, memory)
        return np.interp(days, np.arange(len(daily)), daily)

    clearness = 1 / (1 + np.exp(-1.5 * by_the_hour(0.4) - 0.5))
    daylight = -np.cos(2 * np.pi * (times.hour.to_numpy() - 4) / 24)
    mean = 10.5 + 10 * np.cos(2 * np.pi * (days - 20) / 365.25) + 3.4 * by_the_hour(0.75)
    air = mean + (2.5 + 7 * clearness) * daylight
    wind = (3.6 - 2.6 * clearness) * (1 + 0.35 * daylight) * np.exp(0.4 * by_the_hour(0.3))
    columns = {
        "air temperature (°C)": air,
        "dew point (°C)": np.minimum(mean - 3 - 8 * clearness, air),
        "wind speed (m/s)": wind,
        "wind direction": (290 + 60 * by_the_hour(0.3)) % 360,
    }
    return pd.DataFrame(columns, pd.Index(times, name="time")).round(1)


def daily_weather(hourly):
    days = hourly["air temperature (°C)"].resample("D").agg(["min", "max"]).rename_axis("date")
    return days.set_axis(["minimum temperature (°C)", "maximum temperature (°C)"], axis=1)


def in_degrees(x, y, origin=ORIGIN):
    return Geod(ellps="WGS84").fwd(*origin, np.degrees(np.arctan2(x, y)), np.hypot(x, y))[:2]


def field_text(corners, origin=ORIGIN):
    """GeoJSON, from metres east and north of the origin."""
    ring = [in_degrees(x, y, origin) for x, y in [*corners, corners[0]]]
    return json.dumps({"type": "Polygon", "coordinates": np.round([ring], 7).tolist()})
