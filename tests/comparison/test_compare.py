from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import frostfan
from frostfan.comparison.measures import in_windows
from frostfan.comparison.sensors import read_sensors
from frostfan.reading.hints import Hints
from setups import ask, small_case, write_case
from weather.records import saved

PROBES = [
    {"name": "=a", "position": [0, 14]},
    {"name": "b", "position": [8, 20]},
    {"name": "mast", "position": [-6, 9], "heights": [2, 9]},
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    case = small_case(
        "time.start=2024-04-20 03:00 +02:00", "time.end=10", output={"every": 5, "probes": PROBES, "probe_every": 0.02}
    )
    return frostfan.run(case, tmp_path_factory.mktemp("run"))


def test_a_planted_bias_and_noise_are_recovered_and_the_measures_are_scipys(run):
    true = pd.read_csv(run.path / "probes.csv")[["time", "name", "z", "temperature", "speed"]]
    noisy = true.assign(temperature=true["temperature"] + np.random.default_rng(0).normal(0.7, 0.2, len(true)))
    found = ask("compare", run.path, saved(noisy), "--page", "page.html")
    air, line = found["temperature"], stats.pearsonr(noisy["temperature"], true["temperature"])
    assert (air["count"], len(found["sensors"])) == (len(true), 4)
    assert (air["bias"], air["scatter"]) == pytest.approx((-0.7, 0.2), abs=0.01)
    assert air["rmse"] == pytest.approx(stats.pmean(abs(noisy["temperature"] - true["temperature"]), 2))
    assert air["r_squared"] == pytest.approx(line.statistic**2)
    own = true["name"] == "b"
    assert found["sensors"][1]["temperature"]["p_value"] == pytest.approx(
        stats.pearsonr(noisy["temperature"][own], true["temperature"][own]).pvalue, rel=1e-6, abs=0
    )
    assert found["speed"]["rmse"] < 1e-9
    ratio = true["speed"][own].mean() / true["speed"][true["name"] == "'=a"].mean()
    assert found["speed_up"]["b"]["speed"] == pytest.approx({"model": ratio, "measured": ratio})
    assert Path("page.html").read_text().count("<img") == 4


def test_dated_columns_in_another_zone_and_unit_meet_their_probes(run):
    true = run.probes["temperature"].isel(point=1, time=slice(None, None, 50))
    moments = pd.Timestamp("2024-04-20 01:00Z") + pd.to_timedelta(true["time"].values, "s")
    found = ask("compare", run.path, saved(pd.DataFrame({"time": moments, "b (°F)": 1.8 * true + 32 + 0.9})))
    assert (found["temperature"]["count"], found["temperature"]["bias"]) == pytest.approx((11, -0.5))
    with pytest.raises(frostfan.InputError, match="shares no time"):
        ask("compare", run.path, saved(pd.DataFrame({"time": moments + pd.Timedelta(hours=1), "b": true})))


def test_a_sensor_with_no_probe_is_read_from_the_maps(run):
    true = run.probes["temperature"].isel(point=1).sel(time=[5, 10])
    found = ask("compare", run.path, saved(pd.DataFrame({"time": [5, 10], "x": 8, "y": 20, "temperature": true})))
    assert found["temperature"]["rmse"] < 1e-5


def masts():
    """A steady field that rises to the east, and two masts that read 10% over it, with a gap and a spike."""
    x = np.linspace(0, 100, 11)
    xr.Dataset({"WS": (("y", "x"), np.tile(5 + x / 20, (3, 1)))}, {"x": x, "y": [0, 10, 20]}).to_netcdf("field.nc")
    time = pd.date_range("2024-01-01", periods=40, freq="10min")
    rows = [
        pd.DataFrame(
            {
                "time": time,
                "mast": name,
                "x": x,
                "y": 5,
                "speed": 1.1 * (5 + x / 20),
                "direction": [270] * 30 + [90] * 10,
            }
        )
        for name, x in (("low", 0), ("high", 55))
    ]
    rows[0].loc[39, "speed"] = 30
    return "field.nc", saved(pd.concat(rows).drop(index=4))


def test_any_netcdf_field_meets_masts_by_sector_window_and_filter():
    found = ask("compare", *masts(), "--sector", "255-285")
    assert found["speed"]["relative_error"] == pytest.approx(1 / 11)
    assert found["speed_up"]["high"]["speed"] == pytest.approx({"model": 1.55, "measured": 1.55})
    assert {minutes: each["speed"]["count"] for minutes, each in found["windows"].items()} == {
        "10": 58,
        "20": 28,
        "30": 18,
        "60": 8,
        "90": 4,
        "120": 4,
        "150": 2,
    }
    found = ask("compare", *masts(), "--filter")
    assert [len(found["removed"][name]["speed"]) for name in ("low", "high")] == [1, 0]
    assert {bearing: each["speed"]["count"] for bearing, each in found["by_sector"].items()} == {"90": 19, "270": 58}


def test_a_pooled_deviation_is_that_of_all_the_samples():
    samples = np.random.default_rng(0).normal(np.arange(6)[:, None], 1, (6, 600))
    rows = pd.DataFrame(
        {"speed": samples.mean(axis=1), "deviation": samples.std(axis=1), "direction": [350, 10] * 3},
        600.0 * np.arange(6),
    )
    ((speed, deviation, direction),) = in_windows(rows, 3600, 600).to_numpy()
    assert (speed, deviation, np.cos(np.radians(direction))) == pytest.approx((samples.mean(), samples.std(), 1))


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        ("time,name,x,y,temperature\n1,b,8,-20,2\n2,b,8,-20,2\n", [], "b is 40 m from the run's probe of that name"),
        ("time,wind 10 m (m/s)\n1,2\n2,3\n", ["--probe", "b"], "b is at 10 m, but the run's maps are at 1.5 m"),
        ("time,name,z,wind 10 m (m/s)\n1,b,1.5,2\n2,b,1.5,3\n", [], "b is at 10 m"),
    ],
)
def test_a_sensor_never_meets_a_probe_at_another_place_or_height(run, text, more, message):
    Path("sensors.csv").write_text(text)
    with pytest.raises(frostfan.InputError, match=message):
        ask("compare", run.path, "sensors.csv", *more)


def test_a_sensor_is_one_however_its_name_and_place_are_typed():
    rows = "Pré,0,−10,0,1\nPRE\u0301,60,−10,0,2\nsouth,0,(5),0,3\n"
    path = Path(write_case(f"name,time,x,y,temperature\n{rows}", "s.csv"))
    sensors, _ = read_sensors(path, Hints(), [], None)
    assert [(each.name, each.place["x"]) for each in sensors] == [("Pré", -10), ("south", -5)]
