"""A recorded night leaps over the sweeps that repeat the last, and one thermometer gives a range."""

from pathlib import Path

import numpy as np
import pytest

from frostfan import InputError, open_results
from frostfan.reports.words import answer
from frostfan.results.checkpoint import Checkpoint
from frostfan.running.stopping import StopMonitor
from setups import assert_same_fields, run_without_page, small_case, summary_of

COOLING = {
    "times": [0, 6000],
    "heights": [1.5, 10],
    "temperatures": [[0, -3], [2, 1]],
    "speeds": [0.5, 0.5],
    "directions": [270, 260],
}
# So wide and slow that its steps are long.
FAN = {"diameter": 40, "hub_height": 25, "tilt": 50, "thrust": 9000, "sweep": {"period": 300}, "start": 300}
HOLLOW = "site.terrain={hills: [{height: -4, radius: 80}]}"


def night(*overrides, record=COOLING, fan=FAN):
    return small_case(
        *overrides,
        domain={"x": [-240, 240], "y": [-240, 240], "height": 60},
        mesh={"spacing": 40, "first_layer": 0.75, "layers": 12},
        air={"record": record},
        fans=[fan],
        plants="apple",
        time={"end": 4200},
        output={"every": 600},
    )


def last(results, name):
    return results.fields[name].values[-1]


@pytest.mark.parametrize("site", ["name=flat", HOLLOW])
@pytest.mark.thorough
def test_leaps_give_the_night_that_every_sweep_does(site):
    # The air must settle before the first leap, as it does round a real fan.
    brisk = (site, "domain={x: [-160, 160], y: [-160, 160], height: 60}", "fans.0.thrust=20000")
    leaping, full = run_without_page(night(*brisk), "leaping"), run_without_page(night(*brisk, "time.leap=0"), "full")
    assert leaping.summary["steps"] < 2 / 3 * full.summary["steps"]
    assert last(full, "mean_warming").max() > 1
    for name in ("mean_warming", "plant_sustained", "unprotected_plant_sustained"):
        assert np.sqrt(np.mean((last(leaping, name) - last(full, name)) ** 2)) < 0.15, name
    assert leaping.summary["fans"][0]["fuel_litres"] == pytest.approx(full.summary["fans"][0]["fuel_litres"], rel=0.01)
    assert max(leaping.summary["flow"][name] for name in ("heat_error", "water_error")) < 1e-3


@pytest.mark.parametrize(("speed", "settled"), [(0, 1800), (0.5, 1200), (3, 600)])
def test_the_stiller_the_air_the_later_a_fan_first_leaps(speed, settled):
    record = COOLING | {"temperatures": [[0, -1], [2, 1]], "speeds": [speed, speed], "directions": []}
    effort = run_without_page(night("time.end=2400", record=record, fan=FAN | {"start": 0})).summary["effort"]
    assert 2400 * (1 - effort["leapt_share"]) == pytest.approx(settled + FAN["sweep"]["period"], abs=30)


def test_a_fan_that_never_starts_costs_no_step_and_warms_nothing():
    results = run_without_page(night(fan=FAN | {"thermostat": {"on_below": -9}}))
    assert results.summary["steps"] == 0
    assert abs(results.fields["instant_warming"]).max() < 1e-4
    assert abs(last(results, "plant_sustained") - last(results, "unprotected_plant_sustained")).max() < 0.03


@pytest.mark.thorough
def test_a_resume_is_exact_in_a_sampled_sweep_and_in_a_leap(monkeypatch):
    run_without_page(night(HOLLOW), "whole")
    looks = iter(range(1, 10_000))
    monkeypatch.setattr(StopMonitor, "look", lambda *_, **__: (None if next(looks) % 149 else "a test", False))
    stops = []
    while (summary := run_without_page(night(HOLLOW), "broken", resume=True).summary)["status"] == "stopped":
        stops.append(summary["time"])
        if len(stops) == 1:  # the night without fans is then run again
            Path("broken/without-fans/.state-0.h5").write_bytes(b"damaged")
    assert any(1500 < time < 1800 for time in stops) and any(2700 < time < 4200 for time in stops)
    assert_same_fields("broken", "whole")


@pytest.mark.thorough
@pytest.mark.parametrize("how", [{"ranks": 2}, {"emulated_gpu": True}])
def test_ranks_and_a_gpu_leap_alike(how):
    breezy = COOLING | {"speeds": [1, 1]}
    one = run_without_page(
        night(HOLLOW, "numerics.precision=double", "time.end=1500", "time.leap=1260", record=breezy), "one"
    )
    backend = "gpu" if "emulated_gpu" in how else "cpu"
    assert summary_of(one.path / "case.yaml", "-o", "other", "--backend", backend, **how)["effort"]["leapt_share"] > 0.2
    for name in ("mean_warming", "plant_sustained", "u"):
        np.testing.assert_allclose(last(open_results("other"), name), last(one, name), atol=1e-7, err_msg=name)


def test_leaps_end_where_the_record_bends_or_its_wind_or_inversion_changes():
    def landings(**record):
        case = night(record=COOLING | {"temperatures": [[0, -3], [2, -1]]} | record, fan=FAN | {"start": 4200})
        twin = run_without_page(case, "night", overwrite=True).path / "without-fans"
        return np.array(Checkpoint.open(twin / "checkpoint.h5").record["pace"]["landings"]) / 1e9

    assert landings().tolist() == [0, 2400, 4200]
    bent = {"times": [0, 1200, 6000], "temperatures": [[0, -3, -3], [2, -1, -1]]}
    assert 1200 < landings(**bent, speeds=[0.5] * 3, directions=[])[1] < 1800
    assert np.diff(landings(speeds=[0, 3])).max() <= 660
    assert np.diff(landings(temperatures=[[0, -3], [2, 3]])).max() <= 660


@pytest.mark.parametrize(
    "key", ["output.statistics=true", "sprinklers=[{outline: [[0, 0], [90, 0], [0, 90]], rate: 3 mm/h}]"]
)
def test_what_needs_every_sweep_gets_it(key):
    assert night(key).time.leap == 0
    with pytest.raises(InputError, match=f"time.leap cannot go with {key.split('=')[0]}"):
        night(key, "time.leap=600")


def test_one_thermometer_gives_both_ends_of_the_range():
    lone = COOLING | {"heights": [1.5], "temperatures": [[-2, -4]]}
    results = run_without_page(night("time.end=2400", record=lone), "both")
    weak, strong = results.summary, results.summary["strong_inversion"]
    assert strong["plants"] != weak["plants"]
    assert f"The expected loss is {strong['plants']['loss']:.0%}" in list(answer(weak))[1]
    stated = run_without_page(night("time.end=2400", record=lone | {"inversion_share": 0.94}), "both", overwrite=True)
    assert stated.summary["plants"] == strong["plants"]
    assert "strong_inversion" not in stated.summary and not Path("both/strong-inversion").exists()
