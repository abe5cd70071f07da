"""What comes in through open sides is the same night, as it would be upstream."""

import json

import h5py
import numpy as np
import pytest
from scipy.special import erfc

from frostfan import InputError
from frostfan.case.loading import changed
from setups import advance, run_without_page, simulation_of, small_case, tiny_case, values

TABLE = {"profile": "table", "heights": [1.5, 10], "temperatures": [-3.5, 0]}
WHOLE_DOMAIN = "blocks=[{outline: [[-16, -16], [16, -16], [16, 16], [-16, 16]], height: 4}]"


def incoming(simulation):
    line = simulation.flow.ambient.inflow_temperature
    return np.array(line.storage[line.origin : line.origin + len(simulation.mesh.z)])


def test_over_ground_that_cools_steadily_it_is_the_exact_solution_of_conduction():
    diffusivity, rate, time = 0.01, 2 / 3600, 1800
    case = small_case(
        air={"temperature": {"profile": "linear"}},
        domain={"x": [0, 40], "y": [0, 40], "height": 30},
        mesh={"spacing": 20, "first_layer": 0.2, "layers": 40},
        boundaries={"ground": {"type": "no-slip", "cooling_rate": rate}},
        turbulence={"model": "constant", "viscosity": diffusivity, "prandtl": 1},
        fans=[],
    )
    simulation = advance(simulation_of(case), time)
    depth = simulation.mesh.z.centres / np.sqrt(4 * diffusivity * time)
    shape = (1 + 2 * depth**2) * erfc(depth) - 2 / np.sqrt(np.pi) * depth * np.exp(-(depth**2))  # Carslaw and Jaeger
    np.testing.assert_allclose(incoming(simulation), -rate * time * shape, atol=0.005)


@pytest.mark.parametrize("trees", [[], [WHOLE_DOMAIN]])
def test_in_calm_air_it_has_lost_the_heat_that_the_air_inside_has_under_trees_too(trees):
    night = ["fans=[]", "air.dew_point=-6", "boundaries.ground.soil=dry-sand", "time.step=10", *trees]
    simulation = simulation_of(tiny_case(*night))
    start = incoming(simulation)
    inside = values(advance(simulation, 600), "temperature").mean(axis=(1, 2))
    depths = simulation.mesh.z.widths  # leaves stir the air beneath them, which a column can only mix
    assert (inside - start) @ depths < -0.2
    assert (incoming(simulation) - start) @ depths == pytest.approx((inside - start) @ depths, rel=0.03)


def test_a_drift_over_cooling_ground_keeps_its_inversion_for_an_hour_all_the_way_across():
    def inversions(heat):
        case = small_case(
            air={"temperature": TABLE, "wind": {"speed": 1.5}},
            domain={"x": [0, 200], "y": [0, 20], "height": 60},
            mesh={"spacing": 10, "first_layer": 1, "layers": 24},
            boundaries={
                "sides": {"type": "open", "heat": heat},
                "north": "periodic",
                "south": "periodic",
                "ground": {"roughness": 0.25, "cooling_rate": "0.5 K/h"},
            },
            fans=[],
        )
        simulation = advance(simulation_of(case), 3600)
        columns = values(simulation, "temperature")[:, 0].T
        return np.ravel([np.diff(np.interp([1.5, 10], simulation.mesh.z.centres, each)) for each in columns])

    kept = inversions(None)
    assert kept.min() > 2.5 > inversions("adiabatic").min()
    assert np.ptp(kept) < 0.1


@pytest.mark.parametrize("night", [[], ["air.wind={speed: 1}"]], ids=["after a column", "after a whole run"])
def test_it_goes_on_through_a_spin_up(night):
    night = [*night, "boundaries.ground={soil: dry-sand}", "air.dew_point=-15", "time.step=10", "output.window=0"]
    late_fan = "fans.0.start=1 h"
    unbroken = run_without_page(tiny_case(*night, late_fan, "time.end=600", "output.every=300"), "unbroken")
    spun = run_without_page(tiny_case(*night, late_fan, "time={spin_up: 300, end: 300, step: 10}", "output.every=300"))

    def upstream(results):
        with h5py.File(results.path / "checkpoint.h5") as file:
            memory = json.loads(file["record"][()])["simulation"]["processes"]["Upstream"]
        return memory["profiles"][0][1]["warming"]

    assert np.abs(upstream(unbroken)).max() > 0.1
    np.testing.assert_allclose(upstream(spun), upstream(unbroken), atol=0.005)


def test_a_wall_cannot_take_its_heat_from_upstream():
    with pytest.raises(InputError, match=r"boundaries\.west\.heat is upstream, but no air comes through a slip side"):
        tiny_case("boundaries.west={type: slip, heat: upstream}")


def test_a_tables_inversion_goes_on_to_the_ground_and_follows_an_edit():
    case = small_case(air={"temperature": TABLE})
    assert case.air.temperature.potential(0) == pytest.approx(-3.5 - 1.5 * 3.5 / 8.5)
    steeper = changed(case, [(("air", "temperature", "temperatures"), [-7, 0])])
    assert steeper.air.temperature.potential(0) == pytest.approx(-7 - 1.5 * 7 / 8.5)
    assert small_case(air={"temperature": TABLE | {"surface": -6}}).air.temperature.potential(0) == -6
    with pytest.raises(InputError, match="has its own reading at 0 m"):
        small_case(air={"temperature": TABLE | {"surface": -6, "heights": [0, 10]}})
