import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frostfan import SolutionError
from frostfan.flow.clock import even_step, to_ticks
from frostfan_kernels.language import Box
from setups import CONVERGED, advance, simulation_of, small_case, steps_until, values


@pytest.mark.parametrize("precision", ["single", "double"])
def test_a_still_inversion_stays_still_for_an_hour(precision):
    case = small_case("mesh.core=12", "boundaries.top.heat=fixed", f"numerics.precision={precision}", fans=[])
    simulation = simulation_of(case)
    start = values(simulation, "temperature")
    advance(simulation, 3600)
    assert not any(values(simulation, name).any() for name in "uvw")
    np.testing.assert_array_equal(values(simulation, "temperature"), start)


def test_still_uniform_air_stays_finite_and_still():
    simulation = advance(simulation_of(small_case("air.temperature.scale=0", fans=[])), 600)
    assert not any(values(simulation, name).any() for name in ("u", "v", "w", "temperature"))


@given(interval=st.floats(0.01, 100), longest=st.floats(0.01, 100))
def test_steps_land_on_the_target_with_no_sliver(interval, longest):
    remaining, steps = to_ticks(interval), []
    while remaining:
        steps.append(even_step(remaining, longest))
        remaining -= steps[-1]
    assert max(steps) <= to_ticks(longest * 1.0001)
    assert max(steps) - min(steps) <= 1


def test_a_step_that_does_not_converge_is_retried_shorter_and_leaves_no_trace():
    overrides = ["time.step=2", "numerics.max_iterations=3", "numerics.precision=double"]
    hurried, plain = simulation_of(small_case(*overrides)), simulation_of(small_case(*overrides))
    steps, retries = zip(*((step, hurried.counts.retries) for step in steps_until(hurried, 4)), strict=True)
    assert hurried.counts.retries > 0
    assert min(step.duration for step in steps) < 1
    for step, was_retried in zip(steps, np.diff([0, *retries]), strict=True):
        # A retry starts from the last fields, without their trend.
        plain._try = lambda step, is_retry, was=was_retried: type(plain)._try(plain, step, bool(was))
        plain.control.last.ceiling = step.duration
        plain.step_toward(to_ticks(step.end))
    assert plain.counts.retries == 0
    np.testing.assert_allclose(values(hurried, "v"), values(plain, "v"), atol=1e-9)


def test_a_run_that_cannot_converge_stops_with_the_time_and_the_place():
    simulation = advance(simulation_of(small_case("fans.0.position=[10, -12]")), 1)
    simulation.block.backend.write(simulation.flow.velocity.faces[0], 1e25, Box((5, 20, 3), (6, 21, 4)))
    with pytest.raises(SolutionError, match=r"At t = 1 s, .* near x = -2\d m, y = \d+ m, z = .* Check"):
        advance(simulation, 2)


def test_the_step_shortens_for_a_fan_that_starts_late():
    simulation = simulation_of(small_case("fans.0.start=100", "fans.0.ramp=0"))
    steps = list(steps_until(simulation, 105))
    assert max(step.duration for step in steps if step.end > 100) < 0.7
    assert max(step.duration for step in steps) > 1.5


def test_stepping_allocates_no_field():
    simulation = advance(simulation_of(small_case("mesh.spacing=1")), 0.5)
    simulation.block.backend.zeros = None
    tracemalloc.start()
    advance(simulation, 1.5)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < simulation.mesh.cells  # a quarter of one field


def test_swapping_x_and_y_on_a_stretched_mesh_swaps_the_answer():
    def run(x, y, position, bearing, rotation):
        fan = {"position": position, "bearing": bearing, "rotation": rotation, "ramp": 1}
        domain = {"x": x, "y": y, "height": 30}
        return advance(
            simulation_of(small_case("mesh.core=9", "numerics.precision=double", domain=domain, fans=[fan])), 4
        )

    one = run([-25, 40], [-20, 33], [3, -2], 70, "clockwise")
    other = run([-20, 33], [-25, 40], [-2, 3], 20, "anticlockwise")
    for name, swapped in (("u", "v"), ("w", "w"), ("temperature", "temperature")):
        np.testing.assert_allclose(values(one, name), values(other, swapped).swapaxes(1, 2), atol=1e-8)


@pytest.mark.parametrize("fidelity", ["planning", "resolved"])
def test_plain_simple_gives_the_jet_of_simplec(fidelity):
    def speeds(coupling):
        night = [f"fidelity={fidelity}", "air.wind={speed: 1}", "boundaries.sides=open", "time.step=0.1"]
        simulation = advance(
            simulation_of(small_case(*night, f"numerics={{coupling: {coupling}, iteration_tolerance: 0.002}}")), 2
        )
        return np.array([values(simulation, name) for name in "uvw"])

    simple, simplec = speeds("simple"), speeds("simplec")
    assert simplec.max() > 8
    assert np.abs(simple - simplec).max() < 0.005 * simplec.max()


@pytest.mark.parametrize("obstacles", [[], [{"outline": [[20, -30], [26, -30], [26, 30], [20, 30]], "height": 8}]])
def test_one_cycle_a_step_stirs_up_no_noise_in_quiet_air(obstacles):
    def run(**numerics):
        domain = {"x": [-90, 90], "y": [-90, 90], "height": 30}
        case = small_case(
            "mesh.spacing=3",
            "fans.0.thrust=200",
            "time.step=0.4",
            domain=domain,
            numerics=numerics,
            obstacles=obstacles,
        )
        simulation = advance(simulation_of(case), 60)
        return values(simulation, "w")[..., :15], simulation.counts  # far behind the fan

    (sparing, counts), (thorough, _) = run(), run(skip_quiet_air=False, divergence_tolerance=1e-5)
    assert counts.cycles < 1.3 * counts.steps
    assert np.linalg.norm(sparing - thorough) < 0.05 * np.linalg.norm(thorough)


def test_a_wind_does_not_lengthen_the_steps_that_follow_a_rotors_gusts():
    case = small_case(
        "mesh.spacing=3", "air.wind={speed: 3}", domain={"x": [-150, 150], "y": [-150, 150], "height": 30}
    )
    step = advance(simulation_of(case), 8).control.last.duration
    assert step * case.fans[0].ideal_jet_speed(case.air.density) < 2 * 3


def test_skipping_quiet_air_adds_little_to_the_error_of_the_iteration():
    def run(**numerics):
        case = small_case("domain.x=[-60, 100]", "domain.y=[-60, 60]", "time.step=0.2", numerics=numerics)
        simulation = advance(simulation_of(case), 6)
        return np.array([values(simulation, name) for name in "uvw"]), simulation.counts.active_cells

    (skipping, few), (thorough, every), (converged, _) = run(), run(skip_quiet_air=False), run(**CONVERGED)
    assert few < 0.2 * every
    assert np.linalg.norm(skipping - converged) < 1.5 * np.linalg.norm(thorough - converged)
