import numpy as np
import pytest

from frostfan import InputError
from frostfan.flow.process import Step
from frostfan.physics.eddies import Eddies
from setups import NEUTRAL, advance, simulation_of, small_case, steps_until, values

SHEAR = 0.3
BUOYANCY = 9.81 / 273.15
MIDDLE = 20


def even_shear(*overrides, richardson=0.0, shear=SHEAR):
    """A deep column of 2 m cubes between slippery walls, at rest in its middle."""
    case = small_case(
        "numerics.precision=double",
        *overrides,
        domain={"x": [0, 2], "y": [0, 2], "height": 80},
        mesh={"spacing": 2, "first_layer": 2, "layers": 40},
        air={"temperature": {"profile": "linear", "gradient": richardson * SHEAR**2 / BUOYANCY}},
        boundaries={"sides": "periodic", "ground": {"type": "slip", "heat": "adiabatic"}},
        fans=[],
    )
    return simulation_of(case, velocity=[lambda x, y, z: shear * (z - 41)])


def let_eddies_grow(simulation, time, step, **start):
    """Under a mean flow that is held. Gives k in the middle."""
    (eddies,) = simulation.processes.of_kind(Eddies)
    for name, value in start.items():
        simulation.block.backend.write(eddies.state[name], value)
    for _ in range(round(time / step)):
        eddies.accept(Step(0, step))
    return values(simulation, "turbulent_energy")[MIDDLE].item()


def in_the_middle(simulation, field):
    return simulation.block.backend.read(field)[MIDDLE].item()


def test_plain_smagorinsky_ignores_stability():
    simulation = even_shear("turbulence.model=smagorinsky", richardson=1)
    simulation.processes.prepare(Step(0, 1))
    assert in_the_middle(simulation, simulation.flow.viscosity) == pytest.approx((0.17 * 2) ** 2 * SHEAR)


@pytest.mark.parametrize("constant", [0.1, 0.181])
def test_in_neutral_shear_the_stable_closure_settles_to_smagorinskys(constant):
    simulation = even_shear(f"turbulence.constant={constant}")
    let_eddies_grow(simulation, 600, 2)
    viscosity = in_the_middle(simulation, simulation.flow.viscosity)
    assert viscosity == pytest.approx((constant * 2) ** 2 * SHEAR, rel=1e-3)
    assert in_the_middle(simulation, simulation.flow.diffusivity.viscosity) == pytest.approx(3 * viscosity, rel=0.01)


@pytest.mark.parametrize(("richardson", "lasts"), [(0.2, True), (0.27, False)])
def test_deardorffs_eddies_last_up_to_his_richardson_number_of_0_23(richardson, lasts):
    simulation = even_shear("fidelity=resolved", richardson=richardson)
    assert (let_eddies_grow(simulation, 3000, 5, turbulent_energy=0.01) > 1e-5) == lasts


@pytest.mark.parametrize(("richardson", "least", "most"), [(0.2, 1.3, 9), (0.25, 0.97, 1.03), (0.3, 0, 0.8)])
def test_under_k_epsilon_even_shear_keeps_its_eddies_at_a_richardson_number_of_a_quarter(richardson, least, most):
    simulation = even_shear("turbulence.model=k-epsilon", richardson=richardson)
    before = let_eddies_grow(simulation, 150, 0.5, turbulent_energy=1e-3, dissipation=1e-4)
    assert least < let_eddies_grow(simulation, 100, 0.5) / before < most


def test_k_epsilon_follows_the_exact_decay_of_eddies():
    energy = let_eddies_grow(
        even_shear("turbulence.model=k-epsilon", shear=0), 100, 0.5, turbulent_energy=1, dissipation=0.1
    )
    assert energy == pytest.approx((1 + 0.92 * 0.1 * 100) ** (-1 / 0.92), rel=0.05)


def test_under_k_epsilon_a_jet_in_calm_air_turns_turbulent():
    """A round jet's eddy viscosity is its half-speed radius times its speed on the axis, over 35 (Pope 2000)."""
    fans = [{"bearing": 90, "tilt": 0, "position": [-20, 0], "hub_height": 15, "ramp": 1, "turbulence": 0}]
    simulation = advance(simulation_of(small_case("turbulence.model=k-epsilon", fans=fans, air=NEUTRAL)), 60)
    measured = 0.094 * 5.8 / 35 * np.sqrt(4 / np.pi) * np.sqrt(8180 / 1.225)
    assert measured / 3 < simulation.block.backend.read(simulation.flow.viscosity).max() < 5 * measured


@pytest.mark.parametrize("fidelity", ["planning", "resolved"])
@pytest.mark.parametrize("terrain", ["", "{hills: [{height: 3, radius: 12, position: [10, 5]}]}"])
def test_a_fan_of_a_millinewton_warms_nothing_in_an_hour_and_by_a_hill_the_air_stays_at_rest(fidelity, terrain):
    air = {"temperature": {"profile": "log", "follows": "level"}}
    case = small_case(
        f"fidelity={fidelity}", f"site.terrain={terrain}", "fans.0.thrust=0.001", "mesh.spacing=4", air=air
    )
    with_fan, without = (advance(simulation_of(each), 3600) for each in (case, case.model_copy(update={"fans": ()})))
    assert np.abs(values(with_fan, "temperature") - values(without, "temperature")).max() < 0.005


def test_a_fidelity_sets_defaults_and_keys_beside_it_override_them():
    def choices(*overrides):
        case = small_case(*overrides)
        return case.turbulence.model, case.numerics.convection, case.fans[0].turbulence > 0

    assert choices() == ("stable", "fifth-order", True)
    assert choices("turbulence.model=k-epsilon") == ("k-epsilon", "third-order", True)
    assert choices("turbulence.model=smagorinsky") == ("smagorinsky", "third-order", False)
    assert choices("numerics.convection=third-order", "fans.0.turbulence=0") == ("stable", "third-order", False)
    assert choices("fidelity=resolved") == ("stable", "fifth-order", True)
    assert choices("fidelity=resolved", "turbulence.model=smagorinsky") == ("smagorinsky", "fifth-order", False)
    with pytest.raises(InputError, match=r"turbulence\.inflow_eddies needs a closure that resolves"):
        choices("turbulence={model: k-epsilon, inflow_eddies: true}")


@pytest.mark.parametrize("bearing", [270, 90])
def test_a_resolved_wind_comes_in_with_the_eddies_of_a_surface_layer(bearing):
    """Their energy is 3.3 times the square of the friction velocity (Richards and Hoxey 1993)."""

    def energy(*overrides):
        air = NEUTRAL | {"wind": {"speed": 3, "from": bearing}}
        case = small_case("fidelity=resolved", "numerics.courant=1", *overrides, air=air, fans=[])
        simulation = advance(simulation_of(case), 10)
        samples = [
            [values(simulation, name)[6:13, :, 5 if bearing == 270 else -6] for name in "uvw"]
            for _ in steps_until(simulation, 100)
        ]
        return np.var(samples, axis=0).sum(axis=0).mean() / 2

    wanted = (0.4 * 3 / np.log(10 / 0.03)) ** 2 / 0.3
    assert 0.5 < energy() / wanted < 1.5
    assert energy("turbulence.inflow_eddies=false") < 0.01 * wanted


def test_in_planning_a_neutral_wind_keeps_its_log_law_though_no_eddy_is_resolved():
    case = small_case(
        "boundaries={north: slip, south: slip}",
        domain={"x": [0, 1000], "y": [0, 10], "height": 60},
        mesh={"spacing": 10, "first_layer": 1, "layers": 24},
        air=NEUTRAL | {"wind": {"speed": 5}},
        fans=[],
    )
    simulation = advance(simulation_of(case), 600)
    wanted = case.air.wind_at(simulation.mesh.z.centres)[0]
    np.testing.assert_allclose(values(simulation, "u")[:, 0, -1], wanted, rtol=0.06)
