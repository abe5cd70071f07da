"""Small plans, on made-up weather whose frosts a test chooses."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from setups import ask, write_case
from suite.made_up_farm import field_text

BLOCK = [(-150, -100), (150, -100), (150, 100), (-150, 100)]  # 6 ha
IN_BLOOM = {"dates": {"full-bloom": "10 April"}}


def springs(years, frosts):
    """Hourly, at 10 °C but for each frost: from 02:00 to 05:00 on that morning, with any other readings given."""
    times = pd.DatetimeIndex(
        np.concatenate([pd.date_range(f"{year}-02-01", f"{year}-06-01", freq="h") for year in years])
    )
    columns = {"air temperature (°C)": 10.0, "wind speed (m/s)": 1.0, "wind direction": 270.0, "cloud cover (%)": 0.0}
    weather = pd.DataFrame(columns, times.rename("time"))
    for morning, readings in frosts.items():
        readings = readings if isinstance(readings, dict) else {"air temperature (°C)": readings}
        weather.loc[f"{morning} 02:00" : f"{morning} 05:00", list(readings)] = list(readings.values())
    return weather


def write_plan(weather, corners=BLOCK, weather_keys=None, **keys):
    weather.to_csv("weather.csv")
    Path("field.geojson").write_text(field_text(corners))
    named = {"file": "weather.csv", **weather_keys} if weather_keys else "weather.csv"
    plan = {"weather": named, "field": "field.geojson", "crop": "apple"} | keys
    return write_case(yaml.safe_dump(json.loads(json.dumps(plan)), sort_keys=False), "plan.yaml")


def planned(weather, *flags, **keys):
    return ask("plan", write_plan(weather, **keys), "-o", "out", *flags)


def places_of(layout):
    return np.array([(place["x"], place["y"]) for place in layout["positions"]])
