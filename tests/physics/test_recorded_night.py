"""The night without fans follows a record, and the run with fans gets the very same forcing."""

import h5py
import numpy as np
import pytest
from scipy.special import erfc

from frostfan.case.sky import inversion_in_balance, sun_height, sunshine
from frostfan.physics.soil import LAYERS, SOIL_PLANES, starting_profile
from frostfan.reports.report import write_report
from frostfan.reports.words import answer
from setups import assert_same_fields, run_without_page, simulation_of, small_case, steps_until, values

HOUR = {"times": [0, 1800, 3600], "heights": [1.5, 10], "temperatures": [[2, 0, -0.5], [2.5, 1.5, 1.5]]}
WINDS = {
    "still": {},
    "windy": {"speeds": [3, 4, 3], "directions": [250, 260, 270]},
    "turning": {"speeds": [1.5, 1, 1.5], "directions": [270, 0, 90]},
    "dropping": {"speeds": [1.5, 0, 0]},
}
SCREEN = {"probes": [{"name": "screen", "position": [0, 0], "heights": [1.5, 10]}], "probe_every": 60}


def night(record, *overrides, **sections):
    small = {
        "domain": {"x": [-200, 200], "y": [-200, 200], "height": 40},
        "mesh": {"spacing": 50, "first_layer": 0.75, "layers": 16},
        "air": {"record": record},
        "fans": [],
        "time": {"end": record["times"][-1]},
        "output": SCREEN,
    }
    return small_case(*overrides, **small | sections)


@pytest.mark.parametrize("wind", WINDS)
def test_a_mast_at_the_station_reads_the_record(wind):
    record = HOUR | WINDS[wind]
    results = run_without_page(night(record))
    probes = results.probes
    for point, series in enumerate(record["temperatures"]):
        error = probes["temperature"].isel(point=point) - np.interp(probes["time"], record["times"], series)
        assert np.sqrt((error**2).mean()) < 0.3
    speeds, turned = np.array(record.get("speeds", [0, 0, 0])), np.radians(record.get("directions", 270))
    recorded = [np.interp(probes["time"], record["times"], -speeds * part(turned)) for part in (np.sin, np.cos)]
    top = probes.isel(point=1)
    assert np.sqrt(((top["u"] - recorded[0]) ** 2 + (top["v"] - recorded[1]) ** 2).mean()) < 0.3
    flow = results.summary["flow"]
    assert max(flow["heat_error"], flow["water_error"]) < 1e-3
    assert not results.summary["warnings"]


def test_heaters_on_the_station_keep_their_warming_and_idle_ones_warm_nothing():
    heaters = [{"positions": [[1, 1]], "power": "300 kW", "start": 1200}]
    results = run_without_page(night(HOUR | WINDS["turning"], "time.end=2400", heaters=heaters))
    warming = results.probes["warming"].isel(point=0)
    assert abs(warming.sel(time=slice(0, 1200))).max() < 0.01
    early, late = (warming.sel(time=slice(start, start + 300)).mean() for start in (1500, 2100))
    assert late > 0.7 * early > 0.1
    assert results.summary["station"]["thermometers"][0]["error"] < 0.3


def test_a_record_from_a_free_night_in_a_hollow_gives_its_other_masts():
    places = {"floor": [0, 0], "side": [90, 0], "rim": [0, 170]}
    masts = [{"name": name, "position": place, "heights": [1.5, 10]} for name, place in places.items()]
    hollow = {
        "site": {"terrain": {"hills": [{"height": -8, "radius": 80}]}},
        "boundaries": {"ground": {"soil": "dry-sand"}},
        "output": {"probes": masts, "probe_every": 60, "every": 600},
    }
    free_air = {"temperature": {"profile": "linear", "surface": 4}, "dew_point": -8, "moisture": True}
    free = run_without_page(night(HOUR, air=free_air, **hollow), "free").probes["temperature"]
    readings = free.transpose("point", "time")[:2, ::5]
    record = {"times": readings["time"].values.tolist(), "heights": [1.5, 10], "temperatures": readings.values.tolist()}
    followed = run_without_page(night(record, "air.dew_point=-8", **hollow), "followed").probes["temperature"]
    assert free.isel(time=-1, point=4) - free.isel(time=-1, point=0) > 0.5
    assert np.sqrt(((followed - free) ** 2).mean("time")).max() < 0.2


def test_a_top_thermometer_within_its_accuracy_does_not_cool_a_site_with_terrain():
    # The air is neutral, so it stays as it is unless it is forced.
    record = {"times": [0, 60, 1800], "heights": [1.5, 10], "temperatures": [[2, 2, 2], [1.917, 1.85, 1.85]]}
    hollow = {"site": {"terrain": {"hills": [{"height": -2, "radius": 80}]}}}
    results = run_without_page(night(record, "air.moisture=false", "boundaries.ground.heat=adiabatic", **hollow))
    assert results.probes["temperature"].isel(point=1, time=-1) == pytest.approx(1.917, abs=0.01)


def cooling_since_dusk(*overrides):
    times = np.arange(-4 * 3600, 3601, 300)
    screen = -2 * times / 3600
    record = {"times": times.tolist(), "heights": [1.5, 10], "temperatures": [screen.tolist(), (screen + 2).tolist()]}
    return night(record, "air.dew_point=-10", *overrides)


def test_the_soil_starts_as_a_solid_whose_surface_has_cooled_steadily():
    case = cooling_since_dusk()
    soil = case.boundaries.ground.soil
    depths = np.append(0, np.cumsum(LAYERS) - LAYERS / 2)
    # Carslaw and Jaeger (1959), section 2.5, for a fall of 8 K in 4 h.
    eta = depths / (2 * np.sqrt(4 * 3600 * soil.conductivity / soil.heat_capacity))
    fallen = 8 * ((1 + 2 * eta**2) * erfc(eta) - 2 * eta * np.exp(-(eta**2)) / np.sqrt(np.pi))
    assert starting_profile(soil, 0.0, case.air, 0.0) == pytest.approx(8 - fallen, abs=0.02)


def test_the_soil_does_not_hang_on_the_length_of_the_spin_up():
    def soil_after(spin_up):
        run_without_page(cooling_since_dusk(f"time.spin_up={spin_up}", "time.end=10"), f"{spin_up}")
        with h5py.File(f"{spin_up}/checkpoint.h5") as stored:
            return np.array([stored["fields"][name][()].mean() for name in SOIL_PLANES[5:]])

    # The air was 1.5 K warmer as the longer one began.
    assert soil_after(3600) == pytest.approx(soil_after(900), abs=0.3)


def test_a_forcing_that_cools_all_the_air_sets_none_moving_on_a_slope():
    # Both thermometers are aloft, and so are steered at one pace.
    record = {"times": [0, 600], "heights": [5, 10], "temperatures": [[5, 0], [4.951, -0.049]]}
    slope = {"site": {"terrain": {"slope": 0.1}}, "boundaries": {"ground": {"heat": "adiabatic"}}}
    assert run_without_page(night(record, "air.moisture=false", **slope)).summary["flow"]["max_speed"] < 0.05


@pytest.mark.parametrize("wind", ["still", "turning"])
def test_a_resume_in_mid_night_is_exact_after_a_spin_up_too(wind):
    record = HOUR | WINDS[wind] | {"times": [-200, 200, 600], "dew_points": [1, 0, -2]}
    sprinklers = [{"outline": [[-50, -50], [50, -50], [0, 50]], "rate": "3 mm/h", "thermostat": {"on_below": 0.6}}]
    settings = "time.spin_up=95", "output.every=100", "plants=apple"
    whole = run_without_page(night(record, *settings, sprinklers=sprinklers), "whole")
    run_without_page(night(record, *settings, "time.end=300", sprinklers=sprinklers), "broken")
    resumed = run_without_page(night(record, *settings, sprinklers=sprinklers), "broken", resume=True)
    assert_same_fields("broken", "whole")
    assert resumed.summary["station"] == whole.summary["station"]
    assert whole.summary["sprinklers"][0]["running_time"] > 0
    assert whole.series["station.thermometers.0.recorded"][0] == pytest.approx(1, abs=0.03)


def test_buds_die_by_their_own_history_and_not_by_a_moments_cold():
    def loss(hours_of_cold):
        cold = 3600 * hours_of_cold
        series = [2, -5, -5, 2, 2]
        record = {"times": [0, 600, 600 + cold, 1200 + cold, 3000 + cold], "heights": [1.5, 10]}
        case = night(record | {"temperatures": [series, series]}, "plants=apple", "mesh.spacing=200")
        return run_without_page(case, f"{hours_of_cold}").summary["plants"]["loss"]

    assert loss(0.01) < 0.3 < 0.95 < loss(1.5)


DAWN = {"times": [0, 1200, 3000, 4800], "heights": [1.5, 10], "temperatures": [[2, -2, -2, 4], [5, 2, 2, 4]]}


def fan_spells(record, thermostat):
    """A fan so weak that it takes no short steps, beside heaters that warm its sensor for it."""
    fan = {"diameter": 50, "hub_height": 30, "thrust": 1e-3, "bearing": 90, "thermostat": thermostat}
    heaters = {"positions": [[1, 1]], "power": "3000 kW", "start": 1200, "stop": 3000}
    simulation = simulation_of(night(record, "domain.height=60", fans=[fan], heaters=[heaters]))
    unprotected = simulation_of(night(record, "domain.height=60"))
    list(steps_until(unprotected, 4800))
    simulation = type(simulation)(
        simulation.case, simulation.mesh, simulation.block, (), unprotected.steering.followed()
    )
    simulation.start()
    list(steps_until(simulation, 2900))
    assert values(simulation, "temperature")[1, 4, 4] > 1.5
    list(steps_until(simulation, 4800))
    (machine,) = (each for each in simulation.processes if each.name == "fan:fan")
    return [time for spell in machine.spells(4800) for time in spell.values()]


def test_a_thermostat_runs_a_fan_once_until_the_night_itself_has_warmed():
    assert fan_spells(DAWN, {"on_below": 0}) == pytest.approx([600, 3900], abs=120)


def test_a_wet_bulb_starts_sooner_and_a_wind_stops_a_fan():
    def switches(record, thermostat, *more):
        fan = {"diameter": 50, "hub_height": 30, "thrust": 1e-3, "bearing": 90, "thermostat": thermostat}
        case = night(record, "domain.height=60", "air.dew_point=-6", "time.end=3000", *more, fans=[fan])
        return [
            time
            for spell in run_without_page(case, overwrite=True).summary["fans"][0]["spells"]
            for time in spell.values()
        ]

    # At a dew point of −6 °C, the wet bulb is at −2 °C when the dry is at 0.08 °C (Snyder and de Melo-Abreu 2005).
    unleapt = "time.leap=0"  # a leap reads the thermostat only once a minute
    assert switches(DAWN, {"on_below": -2, "bulb": "wet"}, unleapt) == pytest.approx([576, 3000], abs=60)
    rising = DAWN | {"speeds": [0, 0, 5, 5], "wind_height": 2}
    assert switches(rising, {"on_below": 0}) == pytest.approx([600, 2100], abs=120)


def test_its_words_and_its_page_tell_of_the_night_on_its_own_clock():
    field = [[-50, -50], [50, -50], [50, 50], [-50, 50]]
    sprinklers = [{"name": "<b>top", "outline": field, "rate": "10 mm/h", "start": 600, "stop": 4200}]
    record = DAWN | {"temperatures": [[2, -5, -5, 4], [5, 2, 2, 4]], "speeds": [1, 1, 0, 0]}
    settings = "time.start=2026-04-14 23:30 -07:00", "plants=apple"
    results = run_without_page(night(record, *settings, sprinklers=sprinklers, blocks=[{"outline": field}]))
    first, second = answer(results.summary)
    assert first.startswith("Through the night, of the 1.00 hectares planted, 1.00 hectares are kept above")
    assert second == "<b>top ran from 23:40 to 00:40: 60 min, on 100 m³ of water."
    page = write_report(results.path).read_text(encoding="utf-8")
    assert "The night" in page and "Water used" in page and "<b>top" not in page


def test_the_inversion_that_is_assumed_is_van_de_wiels():
    found = inversion_in_balance(70, [0, 2, 3, 4, 5, 6, 8])
    np.testing.assert_allclose(found, [10, 10, 10, 7.4, 2.7, 2.0, 1.4], atol=0.06)


def test_the_sun_rises_at_greenwich_when_the_almanac_says():
    sunrise = np.datetime64("2024-06-21T03:43").astype("datetime64[s]").astype(float)
    heights = np.degrees(np.arcsin(sun_height(sunrise + np.array([0, 8.32 * 3600]), 0, 51.48)))
    np.testing.assert_allclose(heights, [-0.83, 90 - 51.48 + 23.44], atol=0.15)  # refraction lifts it by 0.83°
    assert sunshine(np.array(-0.1), 0) == 0
