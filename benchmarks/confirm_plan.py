"""Set a plan beside the flow solver, on made-up nights that kill 30 to 70% of the buds without protection."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from frostfan.planning.confirming import confirm
from frostfan.planning.farm import Farm
from frostfan.planning.flow_runs import FlowRuns
from frostfan.planning.night_cases import night_case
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
OVER_THE_COLDEST = [4, 3, 1.8, 0.8, 0, 0, 2]  # K, each hour from midnight


def write_farm(folder):
    folder.mkdir(parents=True, exist_ok=True)
    times = pd.date_range("2020-02-01", "2020-06-01", freq="h", name="time")
    weather = pd.DataFrame(np.tile([10.0, 10, 0, 2, 270], (len(times), 1)), times, COLUMNS)
    for morning, coldest in NIGHTS.items():
        weather.loc[f"{morning} 00:00" : f"{morning} 06:00"] = coldest + np.outer(OVER_THE_COLDEST, [1, 1, 0, 0, 0])
    weather.round(1).to_csv(folder / "weather.csv")
    (folder / "field.geojson").write_text(field_text(CORNERS))
    (folder / "plan.yaml").write_text(
        "weather: weather.csv\nfield: field.geojson\ncrop: apple\nbuds: {dates: {full-bloom: 10 April}}\n"
        f"confirm: {{dates: [{', '.join(NIGHTS)}]}}\n"
    )
    return Farm.load(folder / "plan.yaml")


def through_the_night(outlook, date):
    """The case follows the record, as if it were taken in the field's middle. Thermostats start the fans."""
    farm, night = outlook.farm, outlook.nights.loc[date]
    data = night_case(farm, night, LAYOUT)
    thermostat = {"on_below": float(night["kills_10"] + farm.plan.fans.start_above)}
    data |= {
        "name": f"{date}-whole",
        "air": {"record": "weather.csv"},
        "time": {"start": f"{date} 01:00 -07:00", "end": "4.5 h"},
        "plants": {"crop": farm.plan.crop, "stage": night["stage"]},
        "fans": [fan | {"thermostat": thermostat} for fan in data["fans"]],
    }
    return farm.case(data)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--whole-night", choices=NIGHTS, help="follow this night's record, from before the fans start")
    arguments = parser.parse_args()
    flow_runs = FlowRuns(arguments.folder, "auto", arguments.threads)
    outlook = Outlook.of(write_farm(arguments.folder), flow_runs)
    if arguments.whole_night:
        summary = flow_runs.run(through_the_night(outlook, arguments.whole_night)).summary
        print(summary["planted"]["plants"], summary["station"])
    else:
        for row in confirm(outlook, LAYOUT, flow_runs):
            losses = (
                f"{how} {key} {value:.2f};" for how in ("estimated", "simulated") for key, value in row[how].items()
            )
            print(row["date"], *losses)
