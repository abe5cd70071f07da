"""A made-up weather record, and ways to save it."""

from pathlib import Path

import numpy as np
import pandas as pd


def record(hours=96, start="2024-02-27"):
    random, time = np.random.default_rng(1), pd.date_range(start, periods=hours, freq="h")
    air = (2 + 6 * np.sin((time.hour - 9) * np.pi / 12) + random.normal(0, 1, hours)).to_numpy().round(1)
    wind, bearing = (3 * random.weibull(2, hours)).round(1), random.normal(0, 25, hours).round() % 360
    return pd.DataFrame({"time": time, "temperature (°C)": air, "wind speed (m/s)": wind, "wind direction": bearing})


def saved(table, name="weather.csv", **how):
    table.to_csv(name, index=False, **how)
    return Path(name)
