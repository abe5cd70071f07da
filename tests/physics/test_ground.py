import numpy as np
import pytest
from scipy import integrate

from frostfan.flow.process import Step
from frostfan.physics.ground import Ground
from setups import NEUTRAL, advance, run_without_page, simulation_of, small_case, tiny_case, values

BUOYANCY = 9.81 / 273.15


def column(first_layer, layers=16, **sections):
    mesh = {"spacing": 9, "first_layer": first_layer, "layers": layers}
    return small_case("time.step=10", domain={"x": [0, 9], "y": [0, 9], "height": 30}, mesh=mesh, fans=[], **sections)


def rise(bottom, top, length, of_heat):
    """From the gradient functions of Beljaars and Holtslag (1991)."""

    def gradient(z):
        zeta = z / length
        first = np.sqrt(1 + 2 * zeta / 3) if of_heat else 1
        return (1 + zeta * (first + 0.667 * np.exp(-0.35 * zeta) * (6 - 0.35 * zeta))) / (0.4 * z)

    return integrate.quad(gradient, bottom, top)[0]


@pytest.mark.parametrize("first_layer", [0.4, 1, 2.5])
@pytest.mark.parametrize("length", [2, 10, 1e4])
def test_the_default_ground_finds_a_stable_layers_fluxes_whatever_the_first_cells_height(first_layer, length):
    friction = 0.1
    scale = friction**2 / (0.4 * BUOYANCY * length)
    speed = friction * rise(0.1, first_layer / 2, length, of_heat=False)
    excess = scale * rise(0.01, first_layer / 2, length, of_heat=True)
    case = column(first_layer, 12, air=NEUTRAL, boundaries={"sides": "periodic", "ground": {"roughness": 0.1}})
    simulation = simulation_of(case, velocity=[lambda x, y, z: speed], temperature=lambda x, y, z: excess)
    simulation.processes.prepare(Step(0, 1))
    (ground,) = simulation.processes.of_kind(Ground)
    stress, heat = (simulation.block.backend.read(each[0].speed).item() for each in (ground.drags, ground.heat_sinks))
    assert stress * speed == pytest.approx(friction**2, rel=0.01)
    assert heat * excess == pytest.approx(friction * scale, rel=0.01)


def test_calm_air_over_the_default_ground_keeps_its_stated_profile():
    simulation = simulation_of(column(0.6))
    start = values(simulation, "temperature")
    np.testing.assert_array_equal(values(advance(simulation, 3600), "temperature"), start)


def test_calm_air_cools_alike_whatever_the_first_cells_height():
    def cooling(first_layer, layers):
        case = column(first_layer, layers, air=NEUTRAL, boundaries={"ground": {"cooling_rate": "1 K/h"}})
        simulation = advance(simulation_of(case), 7200)
        return values(simulation, "temperature").ravel() @ simulation.mesh.z.widths

    assert cooling(1.2, 20) == pytest.approx(cooling(0.15, 50), rel=0.02)


def test_neutral_air_at_rest_starts_to_drain_however_seldom_it_is_written():
    def speed(every):
        night = "air.temperature={profile: linear}", "site.terrain={slope: 0.1}", "boundaries.ground.soil=dry-sand"
        case = tiny_case(*night, "fans=[]", "time.end=300", f"output.every={every}")
        return run_without_page(case, f"{every}").summary["flow"]["max_speed"]

    assert speed(300) == pytest.approx(speed(10), rel=0.02)
    assert speed(30) > 0.02
