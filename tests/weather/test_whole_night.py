"""From a weather file to `air.record`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from frostfan import InputError, load_case
from frostfan.case.course import Course
from frostfan.case.loading import dump_case
from frostfan.running.plan import Plan
from setups import ask, shared_file, write_case

START = "2026-04-14 19:00 -07:00"


def write_record(step="1h", without=None, columns=slice(None), zone="-07:00", name="logger.csv"):
    """Two days that are coldest at 05:00, in a wind that turns through north at 23:30."""
    times = pd.date_range("2026-04-14 00:00", "2026-04-16 00:00", freq=step)
    hours = (times - times[0]) / pd.Timedelta("1h")
    low = 3 - 7 * np.cos(2 * np.pi * (hours - 5) / 24) - hours / 48
    table = {
        "air temperature 1.5 m (°C)": low,
        "air temperature 10 m (°C)": low + 3,
        "wind speed (m/s)": 2 + 0 * hours,
        "wind direction": (10 * (hours - 23.5)) % 360,
        "relative humidity (%)": 50 + 0 * hours,
    }
    frame = pd.DataFrame({name: np.round(each, 3) for name, each in table.items()}, times).iloc[:, columns]
    if without:
        frame = frame[(times < without[0]) | (times > without[1])]
    frame.rename_axis("time").to_csv(name, date_format=f"%Y-%m-%d %H:%M{zone}")


def night(*overrides):
    text = f"air: {{record: logger.csv}}\ntime: {{start: {START}}}\nfans: []\n"
    return load_case(write_case(text, "night.yaml"), overrides)


@pytest.mark.parametrize("step", ["1h", "10min", "1min"])
def test_a_file_gives_the_start_the_course_and_the_end_of_the_night(step):
    write_record(step)
    case = night()
    course = Course(case.air)
    assert case.time.end == pytest.approx(12 * 3600, abs=600)
    np.testing.assert_allclose(course.at(course.temperatures, 10 * 3600), [-4.604, -1.604], atol=0.01)
    np.testing.assert_allclose(course.at(course.wind, 4.5 * 3600), [0, -2], atol=0.01)
    assert case.air.temperature.temperatures[0] == pytest.approx(8.666, abs=0.01)
    assert case.air.dew_point == pytest.approx(-1.2, abs=0.1)
    assert (case.air.wind.speed, case.air.wind.comes_from) == pytest.approx((2, 315), abs=0.01)


def test_a_stored_case_needs_no_file_and_a_file_without_a_zone_keeps_the_cases_clock():
    write_record()
    case = night()
    write_record(zone="")
    assert night().air == case.air
    Path("logger.csv").unlink()
    assert load_case(write_case(dump_case(case), "stored.yaml")).air.model_dump() == case.air.model_dump()


def test_a_short_gap_is_bridged_and_a_long_one_refused_by_its_line_unless_the_run_ends_first():
    write_record("10min", without=("2026-04-15 01:10", "2026-04-15 02:50"))
    course = Course(night().air)
    assert course.at(course.temperatures[0], 7 * 3600) == pytest.approx(np.mean([-1.021, -3.625]), abs=0.01)
    write_record(without=("2026-04-15 01:00", "2026-04-15 03:00"))
    with pytest.raises(
        InputError, match=r"logger\.csv:26: the temperature at 1\.5 m has no reading for 4 h from .* 00:00"
    ):
        night()
    assert night("time.end=5 h").time.end == 18000


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("time.start=", r"night\.yaml:1: air\.record needs the date and hour.*--whole-night"),
        ("time.start=2025-04-14 19:00 -07:00", r"logger\.csv: has no air temperatures.*from 2026-04-14 00:00"),
        ("time.end=30 h", r"logger\.csv:50: the temperature at 1\.5 m ends at 2026-04-16 00:00"),
        ("time.spin_up=7 h", r"air\.record begins at -21600 s.*time\.spin_up"),
        ("air.record={file: logger.csv, layout: {zone: Mars}}", r"air\.record\.layout\.zone Mars is not known"),
        ("air.record={file: logger.csv, layout: {columns: {temperature: T9}}}", r"has no column T9"),
        ("air.record={file: none.csv}", r"none\.csv"),
        ("air.record={times: [0, 1], heights: [2], temperatures: [[1]]}", r"temperatures needs 2 values for each"),
        ("boundaries.sides=slip", r"boundaries\.sides"),
        ("start_from=earlier", r"start_from cannot go with air\.record"),
    ],
)
def test_what_cannot_be_followed_is_refused(override, message):
    write_record()
    with pytest.raises(InputError, match=message):
        night(override)


def test_with_one_thermometer_the_inversion_is_assumed_and_said_to_be():
    write_record(columns=[0, 2, 3, 4])
    case = night()
    course = Course(case.air)
    weak = np.diff(course.at(course.temperatures, 10 * 3600), axis=0).item()
    assert 3 < weak < 6
    (warning,) = Plan.of(case).warnings
    assert f"assumed from the wind and the sky: {weak:.1f} K" in warning
    assert f"It may be {weak * 0.94 / 0.33:.1f} K" in warning


def test_the_sun_shines_only_where_the_place_and_the_clock_are_known():
    write_record()
    place = "site.origin={longitude: -120.5, latitude: 46.6}"
    record = night(place).air.record
    hours = np.array(record.times) / 3600 + 19
    dark = hours[(np.array(record.sunshine) == 0) & (hours < 36)]
    assert dark[[0, -1]] == pytest.approx([19.75, 24 + 6.25], abs=0.3)
    write_record(zone="")
    assert not night(place).air.record.sunshine


def test_site_writes_a_case_from_dusk_to_after_dawn_with_the_flags_that_it_needed():
    write_record(zone="", name="a 'b'.csv")
    Path("cases").mkdir()
    ask("site", "a 'b'.csv", "--case", "cases/night.yaml", "--whole-night", "--night", "2026-04-15", "--zone", "-07:00")
    case = load_case("cases/night.yaml")
    assert case.time.start == "2026-04-14T17:00:00-07:00"
    assert case.time.end == 15 * 3600
    assert case.fans[0].thermostat.wind_limit == 2.5


@pytest.mark.parametrize(
    "name", ["knmi_de_bilt_hourly_2000.txt", "open-meteo-44.04N95.20W438m.csv", "pvgis_piedmont_tmy.epw"]
)
def test_a_real_record_gives_a_whole_night_of_frost(name):
    figures = ask("site", shared_file(f"samples/weather/{name}"), "--case", "night.yaml", "--whole-night")
    case = load_case("night.yaml")
    course = Course(case.air)
    within = (course.times >= 0) & (course.times <= case.time.end)
    assert figures["frost"]["lowest"] <= course.temperatures[0, within].min() < 0
    assert 8 * 3600 < case.time.end < 20 * 3600
