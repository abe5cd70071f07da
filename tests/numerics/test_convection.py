import numpy as np
import pytest

from frostfan.case.bundled import SELF_TEST
from numerics.test_exact_solutions import laminar
from setups import CONVERGED, TINY, advance, assert_same_fields, settings, simulation_of, summary_of, values, write_case

CELLS = 8
# A wave's rate of decay, over the speed over the cell's width, for an angle a cell (Wicker and Skamarock 2002).
DAMPING = {
    "third-order": lambda angle: (1 - np.cos(angle)) ** 2 / 3,
    "fifth-order": lambda angle: 2 * (1 - np.cos(angle)) ** 3 / 15,
}


@pytest.mark.parametrize("drift", [1, -1])
@pytest.mark.parametrize("scheme", DAMPING)
def test_a_carried_wave_is_damped_as_its_schemes_symbol_says(scheme, drift):
    case = laminar(
        viscosity=0,
        domain={"x": [0, CELLS], "y": [0, 2], "height": 2},
        mesh={"spacing": 1, "first_layer": 1, "layers": 2},
        boundaries={"sides": "periodic", "ground": {"type": "slip", "heat": "adiabatic"}},
        numerics=CONVERGED | {"convection": scheme},
        time={"step": 0.02},
    )
    angle = 2 * np.pi / CELLS
    simulation = simulation_of(case, velocity=[lambda x, y, z: drift, lambda x, y, z: np.sin(angle * x)])
    amplitudes = [np.sqrt(2 * np.mean(values(advance(simulation, time), "v") ** 2)) for time in (1, 5)]
    assert np.log(amplitudes[0] / amplitudes[1]) / 4 == pytest.approx(DAMPING[scheme](angle), rel=0.01)


@pytest.mark.parametrize(
    "night", [[], ["site.terrain={slope: 0.1}", "boundaries={sides: open}", "air.wind={speed: 1}"]]
)
def test_the_deeper_halo_gives_the_fields_of_one_rank(night):
    overrides = settings("numerics={precision: double, convection: fifth-order}", "time.end=0.6", *night)
    summary_of(SELF_TEST, *overrides, "-o", "one")
    summary_of(SELF_TEST, *overrides, "-o", "many", *settings("parallel.blocks=[2, 2]"), ranks=4)
    assert_same_fields("many", "one", 1e-9)


def test_the_deeper_halo_serves_blocks_of_only_four_columns():
    night = settings("numerics.precision=double", "air.wind={speed: 1, from: 240}", "domain.y=[-24, 24]")
    for ranks in (1, 3):
        summary_of(write_case(TINY), *night, "-o", f"on {ranks}", "--backend", "cpu", ranks=ranks)
    assert_same_fields("on 3", "on 1", 1e-9)
