import numpy as np
import pytest

from frostfan.flow.process import Step
from setups import NEUTRAL, advance, simulation_of, small_case

SHEAR = 0.3


def viscosity_in_shear(model, gradient):
    air = {"temperature": {"profile": "linear", "gradient": gradient}}
    case = small_case(f"turbulence.model={model}", "boundaries.sides=periodic", air=air, fans=[])
    simulation = simulation_of(case, velocity=[lambda x, y, z: SHEAR * z])
    list(simulation.processes)[-1].prepare(Step(0, 1))
    z = simulation.mesh.z
    length = 0.17 * np.cbrt(4 * z.widths)
    return simulation.block.backend.read(simulation.flow.viscosity)[1:-1, 3, 5], length[1:-1], z.centres[1:-1]


def test_plain_smagorinsky_ignores_stability_and_the_wall():
    viscosity, length, _ = viscosity_in_shear("smagorinsky", gradient=1)
    np.testing.assert_allclose(viscosity, length**2 * SHEAR, rtol=1e-4)


@pytest.mark.parametrize("richardson", [-0.5, 0, 0.35, 0.71, 1])
def test_the_stable_closure_stops_mixing_where_richardson_reaches_prandtl(richardson):
    viscosity, length, z = viscosity_in_shear("stable", gradient=richardson * SHEAR**2 * 273.15 / 9.81)
    length_squared = 1 / (length**-2 + (0.4 * (z + 0.03)) ** -2)
    np.testing.assert_allclose(viscosity, length_squared * SHEAR * np.sqrt(max(1 - richardson / 0.7, 0)), rtol=1e-3)


def test_under_k_epsilon_a_jet_in_calm_air_turns_turbulent():
    """A round jet's eddy viscosity is its half-speed radius times its speed on the axis, over 35 (Pope 2000)."""
    fans = [{"bearing": 90, "tilt": 0, "position": [-20, 0], "hub_height": 15, "ramp": 1}]
    simulation = advance(simulation_of(small_case("turbulence.model=k-epsilon", fans=fans, air=NEUTRAL)), 60)
    measured = 0.094 * 5.8 / 35 * np.sqrt(4 / np.pi) * np.sqrt(8180 / 1.225)
    assert measured / 3 < simulation.block.backend.read(simulation.flow.viscosity).max() < 5 * measured
