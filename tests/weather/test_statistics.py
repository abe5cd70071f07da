from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import frostfan
from frostfan.weather.resource import PowerCurve
from frostfan.weather.weibull import Weibull
from setups import ask, shared_file
from weather.records import record, saved

VITORIA = [2028, 8920, 8823, 10122, 7282, 5851, 4442, 2278, 1036, 567, 335, 197, 103, 59, 27, 15, 6, 2]
TARIFA_KILOWATTS = [0, 0, 10, 33, 86, 160, 262, 398, 568, 732, 836, 847, *[850] * 8, 0]  # from 1 m/s; Román Ruiz (2024)


def test_vitoria_gasteiz_from_its_binned_counts():
    table = pd.DataFrame({"speed up to (m/s)": [0, 0.5, *range(1, 17)], "count": VITORIA})
    fit = ask("site", saved(table))["wind"]["weibull"]["least_squares"]
    assert (fit["k"], fit["c"]) == pytest.approx((1.1043, 2.1179), abs=1e-4)


def test_tarifas_wind_rises_to_6_83_at_200_m():
    path = saved(record().assign(**{"wind speed (m/s)": 4.5046}))
    wind = ask("site", path, "--height", 200, "--roughness", "class-1", "--exponent", "crops", "--obstacle", "8 m")[
        "wind"
    ]
    assert wind["at_heights"][1]["log_law"] == pytest.approx(6.83, abs=0.005)
    assert wind["at_heights"][1]["power_law"] == pytest.approx(4.5046 * 20**0.2)
    assert wind["at_heights"][0]["power_density"] == pytest.approx(0.5 * 1.225 * 4.5046**3)
    assert wind["obstacle"]["downwind"] == 160


def test_yearly_energy_agrees_with_quadrature():
    curve = PowerCurve(np.arange(1.0, 22), 1e3 * np.array(TARIFA_KILOWATTS))
    density = stats.weibull_min(2.0498, scale=6.877).pdf
    wanted, _ = integrate.quad(
        lambda u: np.interp(u, curve.speeds, curve.powers) * density(u), 1, 21, points=curve.speeds
    )
    assert curve.mean_over(Weibull(2.0498, 6.877)) == pytest.approx(wanted, rel=1e-9)


def test_the_fits_recover_a_drawn_distribution_and_match_scipy():
    table = record(20000)
    table["wind speed (m/s)"] = speeds = 6 * np.random.default_rng(0).weibull(2.2, len(table))
    Path("curve.csv").write_text("Wind Speed [m/s],Power [kW]\n3,0\n12,100\n25,100\n")
    wind = ask("site", saved(table), "--power-curve", "curve.csv", "--height", 40)["wind"]
    for fit in wind["weibull"].values():
        assert (fit["k"], fit["c"]) == pytest.approx((2.2, 6), rel=0.02)
        assert fit["r_squared"] > 0.99
    k, _, c = stats.weibull_min.fit(speeds, floc=0)
    assert [wind["weibull"]["maximum_likelihood"][name] for name in "kc"] == pytest.approx([k, c], rel=1e-4)
    high = wind["at_heights"][1]
    assert high["energy"] == pytest.approx(high["energy_by_weibull"], rel=0.02)
    assert high["weibull"]["k"] > k
    assert wind["calm_share"] == np.mean(speeds < 0.5)
    assert wind["by_hour"]["3"]["variance"] == pytest.approx(speeds[3::24].var(ddof=1))


def test_directions_round_north_average_to_north_and_shear_is_fitted_by_sector():
    table = record(500).assign(**{"wind direction": [350, 10] * 250})
    table["wind speed at 40 m (m/s)"] = table["wind speed (m/s)"] * 4 ** np.array([0.2] * 500)
    wind = ask("site", saved(table))["wind"]
    assert wind["prevailing"] == 0
    assert abs((wind["mean_direction"] + 180) % 360 - 180) < 1
    assert wind["shear"]["by_sector"] == pytest.approx({"0": 0.2})


def planted_frosts():
    """Three mild years with five frosts of three hours: the morning, the cold, the wind and the inversion."""
    table = record(24 * 1096, "2020-01-01").set_index("time")
    table["temperature (°C)"], table["wind speed (m/s)"], table["temperature 10 m (°C)"] = 8.0, 3.0, 8.0
    for day, cold, wind, inversion in [
        ("2020-04-10", -1, 1, 4),
        ("2021-04-20", -4, 0.8, 7),
        ("2022-03-05", -6, 8, 0),
        ("2021-11-02", -3, 1, 0.5),
        ("2022-10-15", -2, 1, 4),
    ]:
        table.loc[f"{day} 03:00" : f"{day} 05:00"] = [cold, wind, 90, cold + inversion]
    return saved(table.reset_index())


def test_planted_frosts_are_counted_dated_and_told_apart():
    frost = ask("site", planted_frosts(), "--crop", "apple", "--page", "site.html")["frost"]
    assert frost["by_season"] == {"winter": 0, "spring": 3, "summer": 0, "autumn": 2}
    assert (frost["radiation"], frost["advection"], frost["fan_could_help"]) == (4, 1, 0.6)
    assert (frost["hours_below_critical"], frost["drift"]["prevailing"]) == (9, 90)
    assert frost["inversion"]["fan_is_enough"] == pytest.approx(1 / 3)
    assert [tuple(each.values()) for each in frost["last_in_spring"]["dates"]] == [
        ("2021-04-20", 0.25),
        ("2020-04-10", 0.5),
        ("2022-03-05", 0.75),
    ]
    assert frost["first_in_autumn"]["dates"][0] == {"date": "2022-10-15", "odds": 0.25}
    assert "A fan could help on 60%" in Path("site.html").read_text()


@pytest.mark.parametrize(("night", "cold"), [("worst", -4), ("typical", -2), ("2022-03-05", -6)])
def test_the_case_of_a_night_has_its_readings(night, cold):
    ask("site", planted_frosts(), "--case", "night.yaml", "--night", night)
    air = frostfan.load_case("night.yaml").air
    assert (air.screen_temperature, air.wind.comes_from) == pytest.approx((cold, 90))
    with pytest.raises(frostfan.InputError, match="exists already"):
        ask("site", "weather.csv", "--case", "night.yaml")


def test_a_page_never_replaces_another_file():
    with pytest.raises(frostfan.InputError, match="not a page of frostfan's"):
        ask("site", saved(record()), "--page", "weather.csv")


def test_a_real_file_becomes_a_case_a_run_and_a_report():
    ask(
        "site",
        shared_file("samples/weather/knmi_de_bilt_hourly_2000.txt"),
        "--case",
        "night.yaml",
        "--crop",
        "pear",
        "--months",
        "1-12",
    )
    results = frostfan.run(frostfan.load_case("night.yaml", ["time.end=2", "mesh.core=10", "mesh.stretch=1.4"]), "run")
    assert results.summary["plants"]["minimum"] < -7.5
    assert "Crop loss" in Path("run/report.html").read_text()
