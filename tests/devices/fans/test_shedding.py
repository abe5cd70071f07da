import numpy as np
import pytest

from frostfan.devices.fans.machine import WindMachine
from frostfan.flow.process import Step
from frostfan.physics.eddies import Eddies
from setups import NEUTRAL, advance, simulation_of, small_case, steps_until, values


@pytest.mark.parametrize("spacing", [3, 1.5])
@pytest.mark.parametrize("bearing", [90, 45])
def test_a_rotor_gives_the_air_that_passes_it_the_stated_intensity_on_any_mesh(spacing, bearing):
    fan = {"bearing": bearing, "ramp": 0, "turbulence": 0.1}
    case = small_case(
        f"mesh.spacing={spacing}", "numerics.precision=double", "turbulence.model=k-epsilon", fans=[fan], air=NEUTRAL
    )
    simulation = simulation_of(case)
    simulation.processes.prepare(Step(0, 1e-3))
    simulation.processes.of_kind(Eddies)[0].accept(Step(0, 1e-3))
    mesh = simulation.mesh
    gained = np.sum((values(simulation, "turbulent_energy") - 1e-6) * mesh.z.widths[:, None, None] * mesh.cell_areas)
    fan = case.fans[0]
    wake = fan.ideal_jet_speed(case.air.density)
    assert gained / 1e-3 == pytest.approx(fan.area * wake / 2 * 1.5 * (0.1 * wake) ** 2, rel=0.1)


def test_a_resolved_rotors_gusts_stir_its_jet_and_leave_its_thrust_and_torque_exact():
    def swing(intensity):
        fan = {"bearing": 90, "tilt": 0, "hub_height": 15, "position": [-10, 0], "ramp": 1, "turbulence": intensity}
        case = small_case("fidelity=resolved", "fans.0.swirl=false", fans=[fan], air=NEUTRAL)
        simulation = advance(simulation_of(case), 8)
        (machine,) = simulation.processes.of_kind(WindMachine)
        layer = np.searchsorted(simulation.mesh.z.faces, 15) - 1
        speeds = []
        for step in steps_until(simulation, 20):
            figures = machine.figures(step.end)
            assert figures["thrust"] == pytest.approx(8180, rel=1e-4)
            assert abs(figures["torque"]) < 0.1
            speeds.append(values(simulation, "u")[layer, 15:17, 14])
        return np.std(speeds, axis=0).mean() / np.mean(speeds)

    assert swing(0) < 0.02 < 0.05 < swing(0.2) < 0.3
