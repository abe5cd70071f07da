"""From a record to the nights, the stages and the crop."""

import numpy as np
import pandas as pd
import pytest

from frostfan import InputError
from frostfan.planning.words import reasons
from planning.farms import IN_BLOOM, planned, springs
from setups import ask, shared_file, write_case
from suite.made_up_farm import daily_weather, hourly_weather

ONE_FAN = {"most": 1}


def overcast(temperature):
    """Under which a bud is as warm as the air."""
    return {"air temperature (°C)": temperature, "cloud cover (%)": 100.0}


def test_survivals_multiply_and_the_crop_is_whole_while_buds_are_to_spare():
    """In bloom, -3.05 °C kills half of the buds, and -3.9 °C nine in ten (Proebsting and Mills 1978)."""
    frosts = {"2020-04-11": -3.05, "2021-04-11": -3.05, "2021-04-15": -3.9, "2022-02-03": -12, "2022-03-08": -9.4}
    weather = springs([2020, 2021, 2022], {morning: overcast(cold) for morning, cold in frosts.items()})
    plan = planned(weather, buds=IN_BLOOM | {"needed": "20%"}, fans=ONE_FAN)
    assert [(night["date"], night["stage"], night["minimum"]) for night in plan["nights"]] == [
        ("2020-04-11", "full-bloom", -3.05),
        ("2021-04-11", "full-bloom", -3.05),
        ("2021-04-15", "post-bloom", -3.9),
        ("2022-02-03", "dormant", -12),
        ("2022-03-08", "silver-tip", -9.4),
    ]
    assert [night["unprotected_loss"] for night in plan["nights"]] == pytest.approx([0.5, 0.5, 0.9, 0, 0.1], abs=0.002)
    assert plan["season_losses"] == pytest.approx([0, 1 - 0.5 * 0.1 / 0.2, 0], abs=0.003)
    assert (plan["seasons"], plan["worst_season"]["year"]) == (3, 2021)


def test_the_stages_follow_chill_and_then_degree_days():
    """10 °C gives a unit of chill an hour, and 0 °C none. At 16.11 °C, a day gives 18 of Cornell's degree days."""
    times = pd.date_range("2020-09-01", "2021-07-31", freq="h", name="time")
    air = np.select([times < "2021-02-01", times < "2021-03-19"], [0.0, 10.0], 16.11)
    plan = planned(pd.DataFrame({"air temperature (°C)": air}, times), fans=ONE_FAN)
    dates = pd.to_datetime(pd.Series(plan["stages"][0]["dates"]))
    days = (dates[["silver-tip", "tight-cluster", "full-bloom"]] - pd.Timestamp("2021-03-19")).dt.days
    assert days.tolist() == pytest.approx(np.array([91, 224, 384]) / 18, abs=1.5)


def test_the_south_has_the_norths_plan_half_a_year_later():
    north = hourly_weather(4)
    south = north.set_axis(north.index + pd.Timedelta(days=181))
    one, other = (planned(weather, fans=ONE_FAN, crop="cherry") for weather in (north, south))
    assert one["unprotected_loss"] > 0.05
    assert other["season_losses"] == pytest.approx(one["season_losses"], abs=0.02)
    assert ["other hemisphere" in str(plan["warnings"]) for plan in (one, other)] == [False, True]
    assert {each["dates"]["full-bloom"][5:7] for each in other["stages"]} <= {"10", "11"}


def test_a_daily_record_gives_the_hourly_ones_frosts_and_says_what_it_assumes():
    hourly = hourly_weather(4)
    one, other = (planned(weather, fans=ONE_FAN, crop="cherry") for weather in (hourly, daily_weather(hourly)))
    assert 0.05 < one["unprotected_loss"] < 0.9
    blooms = [pd.to_datetime([each["dates"]["full-bloom"] for each in plan["stages"]]) for plan in (one, other)]
    assert np.abs((blooms[0] - blooms[1]).days).max() <= 2
    assert other["unprotected_loss"] == pytest.approx(one["unprotected_loss"], abs=0.05)
    assert any("daily" in warning for warning in other["warnings"])
    with pytest.raises(InputError, match="daily minima alone"):
        planned(daily_weather(hourly).iloc[:, :1])


def test_readings_every_minute_are_judged_by_their_half_hours():
    weather = springs([2020], {}).resample("min").ffill()
    weather.loc["2020-04-11 03:00":"2020-04-11 03:02", "air temperature (°C)"] = -20.0
    weather.loc["2020-04-12 03:00":"2020-04-12 03:59", "air temperature (°C)"] = -1.0
    plan = planned(weather, buds=IN_BLOOM, fans=ONE_FAN)
    assert [(night["date"], night["minimum"]) for night in plan["nights"]] == [("2020-04-12", -1)]


def test_a_season_with_a_gap_at_the_bloom_is_left_out_and_not_taken_for_a_mild_one():
    weather = springs([2020, 2021], {"2020-04-11": -8})
    plan = planned(weather.drop(weather["2021-04-05":"2021-04-20"].index), buds=IN_BLOOM, fans=ONE_FAN)
    assert (plan["years"], plan["unprotected_loss"]) == ([2020], pytest.approx(1, abs=1e-3))
    assert any("2021" in note and "left out" in note for note in plan["notes"])


def test_a_frost_in_a_season_that_is_left_out_is_told_of():
    weather = springs([2020, 2021], {"2021-04-11": -8})[:"2021-04-20"]
    plan = planned(weather, buds=IN_BLOOM, fans=ONE_FAN)
    assert plan["years"] == [2020]
    assert any("2021-04-11 killed 100%" in warning for warning in plan["warnings"])


def test_a_night_recorded_in_part_kills_by_that_part_and_is_not_taken_for_a_whole_one():
    weather = springs([2020], {"2020-04-11": overcast(-3.05), "2020-04-15": -8})
    gaps = weather["2020-04-11 04:00":"2020-04-11 20:00"].index.union(
        weather["2020-04-15 01:00":"2020-04-15 06:00"].index
    )
    plan = planned(weather.drop(gaps), buds=IN_BLOOM | {"needed": 1}, fans=ONE_FAN)
    assert plan["unprotected_loss"] == pytest.approx(0.5, abs=0.002)
    assert any("lacks all or part of 3 of the nights" in warning for warning in plan["warnings"])


@pytest.mark.parametrize(("gap", "wind"), [(("02:00", "05:00"), 8), (("00:00", "23:00"), 6)])
def test_a_gap_in_the_wind_is_no_calm(gap, wind):
    """A short one has the wind of the hours around it, and a long one that of the other frosts."""
    weather = springs([2020], {"2020-04-11": -4, "2020-02-05": -4})
    weather["wind speed (m/s)"] = np.where(weather.index.month == 2, 6.0, 8.0)
    weather.loc[f"2020-04-11 {gap[0]}" : f"2020-04-11 {gap[1]}", "wind speed (m/s)"] = np.nan
    plan = planned(weather.rename(columns={"wind speed (m/s)": "wind speed 10 m (m/s)"}), buds=IN_BLOOM, fans=ONE_FAN)
    assert plan["nights"][-1]["wind"] == wind
    assert plan["layouts"][0]["loss"] == pytest.approx(plan["unprotected_loss"]) != 0
    assert any("the wind was not recorded" in warning for warning in plan["warnings"])
    assert "nothing on 1 of the 1 nights" in next(reasons(plan))


@pytest.mark.parametrize("by_day", [False, True])
def test_a_loose_sensors_reading_is_no_frost(by_day):
    weather = springs([2020], {"2020-04-11": -40})
    extremes = daily_weather(weather).set_axis(["Low (°C)", "High (°C)"], axis=1)
    plan = planned(extremes if by_day else weather, buds=IN_BLOOM, fans=ONE_FAN)
    assert plan["unprotected_loss"] == 0
    assert any("taken to be faults" in warning for warning in plan["warnings"])


def test_almonds_are_harmed_in_bloom():
    weather = springs([2020], {"2020-02-28": -7})
    plan = planned(weather, crop="almond", buds={"dates": {"full-bloom": "25 February"}}, fans=ONE_FAN)
    assert (plan["nights"][0]["stage"], plan["unprotected_loss"]) == ("full-bloom", pytest.approx(1, abs=0.01))


@pytest.mark.parametrize(
    ("rows", "keys", "message"),
    [
        (slice("2020-04-01", "2020-04-12"), {"buds": IN_BLOOM}, "no whole season.*Give a longer one"),
        (slice(None), {}, "need the autumn and the winter too"),
        (slice(None, None, 6), {"buds": IN_BLOOM}, "a row every 6 h"),
        (slice(0, 3), {}, "on no whole day"),
    ],
)
def test_a_record_that_cannot_serve_is_refused_with_the_reason(rows, keys, message):
    with pytest.raises(InputError, match=f"weather.csv: .*{message}"):
        planned(springs([2020], {})[rows], **keys)


def test_de_bilts_apples_bloom_in_their_usual_weeks():
    """The record begins in January, so its chill is taken from the autumn that follows."""
    weather = shared_file("samples/weather/knmi_de_bilt_hourly_2000.txt")
    field = shared_file("samples/layouts/farm_block_washington.geojson")
    plan = ask("plan", write_case(f"weather: {weather}\nfield: {field}\ncrop: apple"))
    assert "2000-04-20" <= plan["stages"][0]["dates"]["full-bloom"] <= "2000-05-10"
    assert min(night["minimum"] for night in plan["nights"]) == -7.5
    assert plan["hectares"] == pytest.approx(6.0502, rel=1e-4)
    assert plan["recommended_fans"] == 0
    assert "One season is too few" in plan["warnings"][0]
