import numpy as np
import pytest
from scipy import optimize, special

import frostfan
from frostfan.case.bundled import bundled_cases
from frostfan.case.loading import case_data, dump_case
from frostfan.devices.heaters import HeaterGroup
from setups import (
    NEUTRAL,
    advance,
    assert_same_fields,
    settings,
    simulation_of,
    small_case,
    summary_of,
    values,
    write_case,
)

SIGMA = 5.670374e-8
COLUMN = {
    "domain": {"x": [0, 9], "y": [0, 9], "height": 30},
    "mesh": {"spacing": 9, "first_layer": 0.6, "layers": 16},
    "fans": [],
}
ALL_IN = [
    "mesh.core=8",
    "mesh.stretch=1.4",
    "mesh.layers=14",
    "time.spin_up=1",
    "numerics.precision=double",
    "output.every=1",
]


@pytest.mark.parametrize("name", bundled_cases())
def test_each_bundled_case_loads_and_its_stored_form_is_the_same(name):
    case = frostfan.load_case(name)
    assert case_data(frostfan.load_case(write_case(dump_case(case)))) == case_data(case)


def test_soil_under_a_steady_loss_cools_as_brunts_solution():
    """With the loss linear in the surface's temperature, that is L/h · (1 − exp(β²) erfc β), with β = h √t / √(λC)."""
    ground = {"soil": {"conductivity": 1, "heat_capacity": 2e6, "emissivity": 1}, "windless_conductance": 0}
    air = {"temperature": {"profile": "linear"}, "sky_radiation": 250}
    simulation = advance(
        simulation_of(small_case("time.step=30", **COLUMN, air=air, boundaries={"ground": ground})), 14400
    )
    rise = 4 * SIGMA * 271.2**3
    wanted = (250 - SIGMA * 273.15**4) / rise * (1 - special.erfcx(rise * np.sqrt(14400 / 2e6)))
    assert values(simulation, "soil_0").item() == pytest.approx(wanted, rel=0.03)


def test_a_given_flux_leaves_the_air_exactly():
    simulation = advance(simulation_of(small_case("time.step=10", **COLUMN, boundaries={"ground": {"flux": -20}})), 600)
    start = simulation.case.air.temperature.potential(simulation.mesh.z.centres)
    lost = (values(simulation, "temperature")[:, 0, 0] - start) @ simulation.mesh.z.widths
    assert lost * 1005 * simulation.case.air.density == pytest.approx(-20 * 600, rel=1e-3)


def bud_in(speed, dew_point=-40):
    air = {"temperature": {"profile": "linear"}, "sky_radiation": 230, "dew_point": dew_point}
    boundaries = {"sides": "periodic", "ground": {"type": "slip", "heat": "adiabatic"}}
    case = small_case("time.step=5", "plants=apple", **COLUMN, air=air, boundaries=boundaries)
    simulation = advance(simulation_of(case, velocity=[lambda x, y, z: speed]), 600)
    return values(simulation, "plant_temperature").item(), values(simulation, "plant_water").item()


def test_a_bud_settles_at_its_energy_balance_and_moving_air_and_frost_warm_it():
    air = -1.5 * 0.0098
    transfer = 0.024 / 0.005 * (2 + 0.6 * np.sqrt(3 * 0.005 / 1.35e-5) * 0.71 ** (1 / 3))
    around = (230 + SIGMA * (air + 273.15) ** 4) / 2
    wanted = optimize.brentq(lambda t: 0.96 * (around - SIGMA * (t + 273.15) ** 4) + transfer * (air - t), -9, 9)
    (still, _), (blown, dry), (frosted, water) = bud_in(0), bud_in(3), bud_in(0, dew_point=-0.1)
    assert blown == pytest.approx(wanted, abs=1e-3)
    assert still < min(blown - 0.5, frosted - 0.1)
    assert dry == 0 < water


def test_a_bud_under_leaves_sees_the_sky_only_through_them():
    def chill(*overrides):
        air = {"temperature": {"profile": "linear"}, "sky_radiation": 230, "dew_point": -40}
        air["density"] = 1000  # so that the leaves do not cool it, and the bud does not lag behind it
        boundaries = {"sides": "periodic", "ground": {"type": "slip", "heat": "adiabatic"}}
        case = small_case("time.step=1", "plants=apple", *overrides, **COLUMN, air=air, boundaries=boundaries)
        simulation = advance(simulation_of(case, velocity=[lambda x, y, z: 3]), 60)
        air_there = np.interp(1.5, simulation.mesh.z.centres, values(simulation, "temperature").ravel()) - 0.0147
        return air_there - values(simulation, "plant_temperature").item()

    outline = "[[-99, -99], [99, -99], [99, 99], [-99, 99]]"
    trees = f"blocks=[{{outline: {outline}, height: 3, profile: even, leaf_area_index: 2, drag: 1e-6, leaf_size: 1}}]"
    assert chill(trees) / chill() == pytest.approx(np.exp(-0.8 * 1), rel=0.01)
    assert chill(trees, "plants={crop: apple, sky_view: 0.5}") / chill() == pytest.approx(1, rel=0.01)


def test_heaters_give_the_air_their_heat_until_the_thermostat_stops_them():
    thermostat = {"on_below": 2.5, "off_above": 3, "least_time": 0}
    heaters = [
        {"positions": [[4, 4]], "power": "2 kW", "radiant_share": 0.25, "plume_height": 30, "thermostat": thermostat}
    ]
    closed = "boundaries={sides: slip, ground: {heat: adiabatic}}"
    simulation = simulation_of(small_case(closed, "time.step=5", **COLUMN, heaters=heaters))
    before = simulation.conservation["temperature"].mean()
    used = advance(simulation, 3000).processes.of_kind(HeaterGroup)[0].figures(3000)
    gained = simulation.conservation["temperature"].mean() - before
    assert gained * 81 * 30 * 1005 * simulation.case.air.density == pytest.approx(0.75 * used["energy"], rel=0.01)
    assert gained == pytest.approx(3 - (np.log(1.5 / 0.2) - 0.0147), abs=0.03)


def test_warming_is_against_the_same_night_without_fans():
    cooling = [
        "boundaries.ground.cooling_rate=20 K/h",
        "time.spin_up=10 min",
        "time.end=60",
        "output.every=30",
        "fans.0.start=100",
    ]
    results = frostfan.run(small_case(*cooling, "numerics.precision=double"), "run", report=False)
    with results.fields as fields:
        assert (fields["temperature"][-1] - fields["temperature"][0]).max() < -0.02
        assert abs(fields["warming"]).max() < 0.002


def test_a_drift_passes_through_open_sides_unchanged():
    case = small_case(
        "air.wind={speed: 2, from: 240}",
        "boundaries.ground={type: slip, heat: adiabatic}",
        "turbulence={model: constant, viscosity: 0}",
        fans=[],
    )
    simulation = advance(simulation_of(case), 60)
    wanted = case.air.wind_at(simulation.mesh.z.centres)
    for name, profile in zip("uv", wanted, strict=True):
        np.testing.assert_allclose(
            values(simulation, name), np.broadcast_to(profile[:, None, None], (16, 32, 32)), atol=1e-3
        )


def test_with_every_effect_on_the_heat_budget_closes_and_no_air_enters_a_solid():
    simulation = advance(simulation_of(frostfan.load_case("orchard", [*ALL_IN, "heaters.0.thermostat="])), 8)
    solid = simulation.mesh.z.centres[:, None, None] <= simulation.mesh.solid_height
    assert solid.any()
    assert simulation.conservation["temperature"].error() < 1e-8
    for name, axis in zip("uvw", (2, 1, 0), strict=True):
        assert not values(simulation, name)[solid | np.roll(solid, 1, axis)].any()


@pytest.mark.parametrize("closure", ["stable", pytest.param("k-epsilon", marks=pytest.mark.thorough)])
def test_with_every_effect_on_ranks_and_a_restart_change_nothing(closure):
    def run(folder, end, **how):
        changes = settings(*ALL_IN, f"turbulence.model={closure}", f"time.end={end}")
        return summary_of("orchard", *changes, "-o", folder, "--resume", "--backend", "cpu", **how)

    whole, _ = run("whole", 2), run("pieces", 1, ranks=2)
    assert run("pieces", 2)["plants"]["loss"] == pytest.approx(whole["plants"]["loss"], rel=1e-9)
    assert_same_fields("pieces", "whole", 1e-9)


def test_a_steady_run_ends_early_and_its_mast_reads_the_neutral_surface_layer():
    mast = {"probes": [{"name": "mast", "position": [0, 0, 10]}]}
    case = small_case(
        "air.wind={speed: 5}",
        "turbulence.model=k-epsilon",
        "mesh.spacing=16",
        air=NEUTRAL,
        fans=[],
        time={"end": 3000, "steady": True},
        output=mast,
    )
    summary = frostfan.run(case, "run", report=False).summary
    friction, (probe,) = 0.4 * 5 / np.log(10 / 0.03), summary["probes"]
    assert summary["time"] < 3000
    assert (probe["speed"], probe["direction"]) == pytest.approx((5, 270), rel=0.02)
    assert probe["turbulent_energy"] == pytest.approx(friction**2 / 0.3, rel=0.05)
