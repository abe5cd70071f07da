"""Set a plan beside the flow solver, on made-up nights that kill 30 to 70% of the buds without protection."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from frostfan.planning.confirming import confirm
from frostfan.planning.farm import Farm
from frostfan.planning.flow_runs import FlowRuns
from frostfan.planning.outlook import Outlook
from suite.made_up_farm import field_text

CORNERS = [(-150, -100), (150, -100), (150, 100), (-150, 100)]
LAYOUT = np.array([(-90.0, 0.0), (50.0, 0.0)])  # fixed, so that a new table needs no new runs
COLUMNS = [
    "air temperature 1.5 m (°C)",
    "air temperature 10 m (°C)",
    "dew point (°C)",
    "wind speed (m/s)",
    "wind direction",
]
NIGHTS = {
    "2020-04-11": (-2.0, 1.0, -5, 0.5, 270),
    "2020-04-13": (-2.1, 2.9, -4, 1.2, 240),
    "2020-04-15": (-2.3, -0.3, -6, 2.0, 300),
    "2020-04-17": (-2.4, -0.9, -3, 0.8, 180),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--threads", type=int)
    arguments = parser.parse_args()
    folder = arguments.folder
    folder.mkdir(parents=True, exist_ok=True)
    times = pd.date_range("2020-02-01", "2020-06-01", freq="h", name="time")
    weather = pd.DataFrame(np.tile([10.0, 10, 0, 2, 270], (len(times), 1)), times, COLUMNS)
    for morning, readings in NIGHTS.items():
        weather.loc[f"{morning} 02:00" : f"{morning} 05:00"] = readings
    weather.to_csv(folder / "weather.csv")
    (folder / "field.geojson").write_text(field_text(CORNERS))
    (folder / "plan.yaml").write_text(
        "weather: weather.csv\nfield: field.geojson\ncrop: apple\nbuds: {dates: {full-bloom: 10 April}}\n"
        f"confirm: {{dates: [{', '.join(NIGHTS)}]}}\n"
    )
    flow_runs = FlowRuns(folder, "auto", arguments.threads)
    for row in confirm(Outlook.of(Farm.load(folder / "plan.yaml"), flow_runs), LAYOUT, flow_runs):
        print(
            row["date"],
            *(f"{how} {key} {value:.2f};" for how in ("estimated", "simulated") for key, value in row[how].items()),
        )
