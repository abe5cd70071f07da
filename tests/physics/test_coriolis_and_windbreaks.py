"""Coriolis and windbreaks against exact answers."""

import numpy as np
import pytest

from setups import NEUTRAL, advance, run_without_page, simulation_of, small_case, values

COLUMN = {"x": [0, 10], "y": [0, 10], "height": 30}
FRICTIONLESS = {
    "air": NEUTRAL,
    "fans": [],
    "boundaries": {"sides": "periodic", "ground": {"type": "slip", "heat": "adiabatic"}},
    "turbulence": {"model": "constant", "viscosity": 0},
    "numerics": {"precision": "double", "iteration_tolerance": 1e-4, "max_iterations": 100},
}


def horizontal_wind(simulation):
    """u + i v, indexed [z, y, x]."""
    return values(simulation, "u") + 1j * values(simulation, "v")


@pytest.mark.parametrize("latitude", [52, -35])
def test_air_out_of_balance_circles_round_the_geostrophic_wind_at_the_inertial_frequency(latitude):
    """W − G = (W₀ − G) exp(−i f t), with W = u + i v and f = 2 Ω sin(latitude): clockwise in the north."""
    case = small_case(
        f"site.origin={{longitude: 0, latitude: {latitude}}}",
        "air.wind={profile: geostrophic, speed: 5, from: 180}",
        "time.step=120",
        domain=COLUMN,
        mesh={"spacing": 10, "first_layer": 15, "layers": 2},
        **FRICTIONLESS,
    )
    parameter = 2 * 7.2921e-5 * np.sin(np.radians(latitude))
    simulation = simulation_of(case, velocity=[lambda x, y, z: 2.0, lambda x, y, z: 6.0])
    for hours in (3, 6, 12):
        exact = 5j + (2 + 1j) * np.exp(-1j * parameter * 3600 * hours)
        np.testing.assert_allclose(horizontal_wind(advance(simulation, 3600 * hours)), exact, atol=0.01)


def test_wind_over_no_slip_ground_settles_into_ekmans_spiral():
    """W = G (1 − sinh k(H − z) / sinh kH), with k = √(i f / ν), under a lid at H that moves with the wind G."""
    heights = [3, 9, 15, 25]
    case = {
        "domain": COLUMN,
        "mesh": {"spacing": 10, "first_layer": 0.75, "layers": 40},
        "air": NEUTRAL | {"wind": {"profile": "geostrophic", "speed": 4, "from": 270}, "coriolis_parameter": 1e-3},
        "boundaries": {
            "sides": "periodic",
            "ground": {"type": "no-slip", "heat": "adiabatic"},
            "top": {"type": "no-slip", "velocity": [4, 0, 0]},
        },
        "turbulence": {"model": "constant", "viscosity": 0.05},
        "fans": [],
        "time": {"end": 15000, "step": 50},
        "output": {"every": 15000, "probe_every": 15000, "probes": [{"name": "mast", "position": [5, 5]}]},
    }
    case["output"]["probes"][0]["heights"] = heights
    mast = run_without_page(case, "run").probes.isel(time=-1)
    k = np.sqrt(1j * 1e-3 / 0.05)
    exact = 4 * (1 - np.sinh(k * (30 - np.array(heights))) / np.sinh(k * 30))
    np.testing.assert_allclose(mast["u"].values + 1j * mast["v"].values, exact, atol=0.01)


@pytest.mark.parametrize(("porosity", "width"), [(0.5, 2), (0.3, 3), (0.8, 0.5)])
def test_a_screen_across_a_periodic_channel_slows_its_air_by_its_pressure_loss(porosity, width):
    """The loss K ρU²/2, with K = (1 − β)/β², acts on the whole length L: U = U₀ / (1 + K U₀ t / 2L), at any width."""
    screen = {"line": [[20.3, -1], [20.3, 5]], "height": 2, "width": width, "porosity": porosity}
    case = small_case(
        "time.step=0.05",
        domain={"x": [0, 40], "y": [0, 4], "height": 4},
        mesh={"spacing": 2, "first_layer": 2, "layers": 2},
        windbreaks=[screen],
        **FRICTIONLESS,
    )
    # A file may not have a screen that reaches the lid, but only then is the flow one-dimensional.
    case = case.model_copy(update={"windbreaks": (case.windbreaks[0].model_copy(update={"height": 4.0}),)})
    loss = (1 - porosity) / porosity**2
    simulation = advance(simulation_of(case, velocity=[lambda x, y, z: 3.0]), 10)
    speed = 3 / (1 + loss * 3 * 10 / (2 * 40))
    np.testing.assert_allclose(horizontal_wind(simulation), speed, rtol=1e-3)

    # On both sides of the screen, the pressure rises along the wind just enough to slow the air.
    pressure = values(simulation, "pressure")[0, 0]
    rise = loss * speed**2 / (2 * 40)
    assert pressure[7] - pressure[13] == pytest.approx(loss * speed**2 / 2 - rise * 12, rel=0.01)


def test_a_windbreak_drags_against_the_whole_wind_and_only_up_to_its_height():
    """Where it covers all the ground, W = W₀ / (1 + K |W₀| t / 2w) for its width w. It fills half the second layer."""
    hedge = {"line": [[5, -1], [5, 11]], "height": 15, "width": 10, "porosity": 0.5}
    case = small_case(
        "time.step=0.02",
        domain=COLUMN,
        mesh={"spacing": 10, "first_layer": 10, "layers": 3},
        windbreaks=[hedge],
        **FRICTIONLESS,
    )
    simulation = advance(simulation_of(case, velocity=[lambda x, y, z: 3.0, lambda x, y, z: -4.0]), 4)
    filled = np.array([1, 0.5, 0])
    exact = (3 - 4j) / (1 + filled * 2 * 5 * 4 / (2 * 10))
    np.testing.assert_allclose(horizontal_wind(simulation).ravel(), exact, rtol=1e-3)
