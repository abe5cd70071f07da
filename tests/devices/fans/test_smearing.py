import numpy as np
import pytest

from frostfan.devices.fans.machine import WindMachine
from frostfan.devices.fans.smearing import effective_area, rotor_speed
from setups import advance, simulation_of, small_case, steps_until


def test_the_effective_area_is_the_rotors_for_a_sharp_edge_and_exact_for_a_cone():
    assert effective_area(3, 1e-3) == pytest.approx(9 * np.pi, rel=2e-3)
    assert effective_area(3, 6) == pytest.approx(2 / 3 * np.pi * 6**2, rel=1e-5)


@pytest.mark.parametrize("oncoming", [-2, 0, 3])
def test_the_rotors_speed_is_that_of_momentum_theory_in_any_oncoming_air(oncoming):
    def speed(area):
        return max(np.roots([1, -oncoming, -6000 / (2 * area)]))

    assert rotor_speed(speed(45), 6000, 45, 30) == pytest.approx(speed(30))


@pytest.mark.parametrize("spacing", [3.1, 2.1, 1.5])
def test_the_rotors_flow_is_within_five_per_cent_of_hover_theory_on_every_presets_cells(spacing):
    case = small_case(f"mesh={{spacing: {spacing}}}", "fans.0.sweep.period=120")
    simulation = advance(simulation_of(case), 10)
    (machine,) = simulation.processes.of_kind(WindMachine)
    flow = np.mean([machine.figures(step.end)["rotor_flow"] for step in steps_until(simulation, 25)])
    fan = case.fans[0]
    assert flow == pytest.approx(np.sqrt(fan.thrust * fan.area / (2 * case.air.density)), rel=0.05)
