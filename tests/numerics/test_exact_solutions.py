import numpy as np
import pytest

from frostfan.mesh import Axis, Mesh
from setups import CONVERGED, NEUTRAL, advance, simulation_of, small_case, values

VISCOSITY = 0.05


def laminar(*overrides, viscosity=VISCOSITY, **sections):
    defaults = {"air": NEUTRAL, "fans": [], "turbulence": {"model": "constant", "viscosity": viscosity, "prandtl": 1}}
    return small_case(*overrides, **defaults | {"numerics": {"precision": "double"}} | sections)


def taylor_green_error(cells, step, *overrides, drift=1.0):
    """A vortex array carried diagonally, so that convection does not cancel against pressure."""
    case = laminar(
        *overrides,
        domain={"x": [0, 2 * np.pi], "y": [0, 2 * np.pi], "height": 1},
        mesh={"spacing": 2 * np.pi / cells, "first_layer": 0.5, "layers": 2},
        boundaries={"sides": "periodic", "ground": {"type": "slip", "heat": "adiabatic"}},
        numerics=CONVERGED,
        time={"step": step},
    )

    def u(x, y, t):
        return drift + np.sin(x - drift * t) * np.cos(y - drift * t / 2) * np.exp(-2 * VISCOSITY * t)

    velocity = [lambda x, y, z: u(x, y, 0), lambda x, y, z: drift / 2 - np.cos(x) * np.sin(y)]
    simulation = advance(simulation_of(case, velocity=velocity), 1.0)
    return values(simulation, "u")[0] - u(simulation.mesh.x.faces[:-1], simulation.mesh.y.centres[:, None], 1.0)


def rms(error):
    return np.sqrt(np.mean(error**2))


def orders(errors):
    return np.log2(np.array(errors[:-1]) / errors[1:])


def test_taylor_green_is_second_order_in_space():
    found = orders([rms(taylor_green_error(cells, 0.002)) for cells in (16, 32, 64)])
    assert found.min() > 1.9, found


def test_taylor_green_is_second_order_in_time():
    errors = [
        taylor_green_error(32, step, "numerics.iteration_tolerance=1e-8") for step in (0.05, 0.025, 0.0125, 0.00625)
    ]
    found = orders([rms(change) for change in np.diff(errors, axis=0)])  # the mesh's own error cancels
    assert found.min() > 1.9, found


def test_plain_simple_converges_to_the_same_answer_as_simplec():
    difference = taylor_green_error(16, 0.1, "numerics.coupling=simple") - taylor_green_error(16, 0.1)
    assert rms(difference) < 1e-5


def test_a_vortex_converges_at_second_order_on_a_mesh_stretched_in_x_and_z():
    def error(n):
        even = np.linspace(0, 1, n + 1)
        x, z = np.pi * (even + 0.1 * np.sin(2 * np.pi * even)), np.pi * np.expm1(2 * even) / np.expm1(2)
        mesh = Mesh(Axis(x), Axis(np.array([0.0, 1.0])), Axis(z))
        case = laminar("boundaries.ground=slip", "time.step=0.005", numerics=CONVERGED)
        start = [lambda x, y, z: np.sin(x) * np.cos(z), lambda x, y, z: 0, lambda x, y, z: -np.cos(x) * np.sin(z)]
        simulation = advance(simulation_of(case, velocity=start, mesh=mesh), 1.0)
        exact = start[0](simulation.mesh.x.faces[:-1], 0, simulation.mesh.z.centres[:, None]) * np.exp(-2 * VISCOSITY)
        return rms(values(simulation, "u")[:, 0] - exact)

    found = orders([error(n) for n in (16, 32, 64)])
    assert found.min() > 1.9, found


@pytest.mark.parametrize("across", ["z", "y"])
def test_a_moving_warm_wall_gives_linear_profiles(across):
    still, moving = {"type": "no-slip", "temperature": 1}, {"type": "no-slip", "velocity": [2, 0, 0], "temperature": 4}
    walls = (
        {"ground": still, "top": moving}
        if across == "z"
        else {"south": still, "north": moving, "ground": {"type": "slip", "heat": "adiabatic"}}
    )
    case = laminar(
        "air.gravity=0",
        viscosity=1,
        domain={"x": [0, 0.25], "y": [0, 1], "height": 1},
        mesh={"spacing": 0.125, "first_layer": 0.05, "layers": 10},
        boundaries={"west": "periodic", "east": "periodic"} | walls,
    )
    simulation = advance(simulation_of(case), 3.0)
    z = simulation.mesh.z.centres[:, None, None]
    share = z if across == "z" else simulation.mesh.y.centres[:, None]
    assert np.abs(values(simulation, "u") - 2 * share).max() < 1e-3
    assert np.abs(values(simulation, "temperature") - 0.0098 * z - (1 + 3 * share)).max() < 5e-3
    assert simulation.conservation["temperature"].error() < 1e-12


@pytest.mark.parametrize("layers", [8, 20])
def test_the_ground_slows_and_cools_the_lowest_layer_by_the_log_law_whatever_the_stretching(layers):
    case = laminar(
        "air.temperature.surface=3",
        "air.gravity=0",
        viscosity=0,
        domain={"x": [0, 40], "y": [0, 40], "height": 20},
        mesh={"spacing": 10, "first_layer": 0.5, "layers": layers},
        boundaries={"sides": "periodic", "ground": {"type": "log-law", "roughness": 0.03, "temperature": 1}},
        time={"step": 0.01},
    )
    simulation = advance(simulation_of(case, velocity=[lambda x, y, z: 3, lambda x, y, z: 4]), 2.0)
    left = 1 / (1 + (0.4 / np.log(0.25 / 0.03)) ** 2 / 0.5 * 5 * 2.0)
    assert values(simulation, "u")[0] == pytest.approx(3 * left, rel=1e-3)
    assert values(simulation, "temperature")[0] == pytest.approx(1 + 2 * left, rel=1e-3)


def test_a_cavity_heated_from_the_side_has_the_published_nusselt_number():
    """Ra = 1e4 and Pr = 0.71, from rest, with automatic steps: Nu = 2.245 (Hortmann et al. 1990)."""
    cells, difference = 32, 10.0
    diffusivity = np.sqrt(9.81 / 273.15 * difference / (1e4 * 0.71))
    case = laminar(
        "air.temperature.gradient=0.0098",
        domain={"x": [0, 1], "y": [0, 1 / cells], "height": 1},
        mesh={"spacing": 1 / cells, "first_layer": 1 / cells, "layers": cells},
        turbulence={"model": "constant", "viscosity": float(0.71 * diffusivity), "prandtl": 0.71},
        boundaries={
            "west": {"type": "no-slip", "temperature": difference / 2},
            "east": {"type": "no-slip", "temperature": -difference / 2},
            "top": "no-slip",
            "ground": {"type": "no-slip", "heat": "adiabatic"},
        },
        numerics={},
    )
    simulation = advance(simulation_of(case), 50)
    beside_wall = values(simulation, "temperature")[:, 0, 0] - 0.0098 * simulation.mesh.z.centres
    assert 2 * cells * np.mean(difference / 2 - beside_wall) / difference == pytest.approx(2.245, rel=0.02)
    assert simulation.counts.retries == 0
