import numpy as np
import pytest

from setups import advance, simulation_of, small_case, values

SIGMA = 5.670374e-8
SKY = 230
GLOW = SIGMA * 273.15**4


def canopy(index, *overrides, ground="heat: adiabatic"):
    """In calm air at 0 °C, which is so dense that it stays so."""
    trees = {"outline": [[-99, -99], [99, -99], [99, 99], [-99, 99]], "height": 3, "profile": "even"}
    case = small_case(
        "numerics.precision=double",
        f"boundaries.ground={{type: slip, {ground}}}",
        *overrides,
        domain={"x": [0, 9], "y": [0, 9], "height": 12},
        mesh={"spacing": 9, "first_layer": 0.25, "layers": 48},
        air={"temperature": {"profile": "linear"}, "sky_radiation": SKY, "density": 1000},
        boundaries={"sides": "periodic"},
        blocks=[trees | {"leaf_area_index": index}],
        turbulence={"model": "constant", "viscosity": 0},
        fans=[],
    )
    return simulation_of(case)


def leaves(simulation):
    return values(simulation, "leaf_temperature").ravel()[:12]


def test_a_lone_leaf_cools_to_its_energy_balance_at_the_pace_of_its_heat_capacity():
    convection = 0.6 * 0.024 * np.sqrt(0.1 / (1.35e-5 * 0.08))
    view = 0.96 * 0.8 / 2
    loss = convection + 2 * view * 4 * GLOW / 273.15
    settled = view * (SKY - GLOW) / loss
    simulation = canopy(0.01, "time.step=0.25", "blocks.0.leaf_size=0.08")
    assert leaves(advance(simulation, 200 / loss)) == pytest.approx(settled * (1 - np.exp(-1)), rel=0.03)
    assert leaves(advance(simulation, 300)) == pytest.approx(settled, rel=0.03)


def test_the_top_of_a_dense_canopy_shields_the_rest_and_a_warm_ground_warms_its_bottom():
    over_cold, over_warm = (
        leaves(advance(canopy(8, "time.step=2", ground=f"temperature: {each}"), 300)) for each in (0, 5)
    )
    assert over_cold[-1] < -2 < -0.3 < over_cold[0] < 0 < 0.5 < over_warm[0]
    assert over_warm[-1] == pytest.approx(over_cold[-1], abs=0.1)


def test_a_thick_canopy_loses_what_a_black_body_at_its_tops_temperature_would():
    """Its leaves are so small that they keep the air's temperature."""
    simulation = advance(canopy(20, "time.step=1", "blocks.0.leaf_size=1e-6"), 100)
    lost = values(simulation, "temperature").ravel() @ simulation.mesh.z.widths * 1005 * 1000
    assert lost / 100 == pytest.approx(SKY - GLOW, rel=0.02)
