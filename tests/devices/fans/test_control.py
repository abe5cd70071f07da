import numpy as np
import pytest

from frostfan import load_case
from frostfan.devices.fans.control import AdaptiveControl
from frostfan.devices.fans.machine import WindMachine
from frostfan.devices.fans.smearing import effective_area
from setups import advance, simulation_of, small_case, steps_until, tiny_case


@pytest.mark.parametrize(
    ("old", "flow", "new"),
    [
        (0.7, 1.9, 1.0),  # under 2 m³/s: nominal
        (1.0, 308, 1.0),
        (1.0, 350, 0.2 + 0.8 * 0.7744),  # in the band: (308 / 350)², smoothed
        (0.81952, 350, 0.2 * 0.81952 + 0.8 * 0.7744),  # from the last value, not from the nominal one
        (1.0, 260, 0.2 + 0.8 * 1.2),  # in the band, capped
        (0.9, 100, 1.2),  # below the band: capped, not smoothed
        (1.1, 440, 0.49),  # above the band: not smoothed
    ],
)
def test_the_adaptive_law_on_worked_examples(old, flow, new):
    law = AdaptiveControl(small_case().fans[0], 1.225)
    assert law.next_gain(old, flow, duration=1, ramping=False) == pytest.approx(new)


def test_nominal_coefficients_are_those_of_the_thesis():
    fan = small_case("air.density=1.225").fans[0]
    assert fan.thrust_coefficient == pytest.approx(4.15, rel=0.01)  # it rounds 10.37 m/s to 10.4
    assert fan.torque_coefficient == pytest.approx(0.35, rel=0.01)
    assert AdaptiveControl(fan, 1.225).loads(1.0, 10.37) == pytest.approx((8180, 2100), rel=1e-3)


def running(control, *overrides, gusts=False):
    overrides = (*overrides, "fans.0.turbulence=" + ("" if gusts else "0"))
    wide = ["domain.x=[-70, 70]", "domain.y=[-70, 70]", "mesh.core=20", "mesh.stretch=1.15"]
    return simulation_of(small_case(*wide, f"fans.0.control={control}", *overrides))


def figures(simulation):
    return simulation.processes.of_kind(WindMachine)[0].figures(simulation.time)


def warnings(simulation):
    return " ".join(simulation.processes.of_kind(WindMachine)[0].warnings())


def test_flow_control_holds_the_data_sheets_flow_without_oscillating_at_about_its_thrust():
    simulation = advance(
        simulation_of(load_case("box", ["fans.0.control=flow", "fans.0.flow=308", "fans.0.thrust=8180"])), 30
    )
    steps, flows = np.array(
        [(step.duration, figures(simulation)["rotor_flow"]) for step in steps_until(simulation, 60)]
    ).T
    assert np.average(flows, weights=steps) == pytest.approx(308, rel=0.02)
    assert np.ptp(flows) < 0.01 * 308
    assert (figures(simulation)["thrust"], warnings(simulation)) == (pytest.approx(8180, rel=0.05), "")


@pytest.mark.parametrize("control", ["adaptive", "flow"])
@pytest.mark.parametrize("spacing", [3.1, 2.1])
def test_a_controller_gives_the_rated_thrust_on_any_mesh(control, spacing):
    simulation = advance(running(control, f"mesh.spacing={spacing}", gusts=True), 20)
    thrusts = [figures(simulation)["thrust"] for _ in steps_until(simulation, 40)]
    assert np.mean(thrusts) == pytest.approx(8180, rel=0.05)


def test_a_flow_that_the_rated_thrust_cannot_give_is_warned_of():
    simulation = advance(running("flow", "fans.0.flow=370", "fans.0.thrust=8180"), 30)
    assert "more thrust than the machine's 8.18 kN" in warnings(simulation)


def test_power_control_gives_the_air_the_figure_of_merit_of_the_shaft_power():
    simulation = advance(running("power", "fans.0.power=100 kW"), 15)
    assert figures(simulation)["power"] == pytest.approx(71e3, rel=0.005)


def test_fixed_coefficients_give_a_thrust_in_proportion_to_the_disks_speed():
    overrides = ["fans.0.thrust_coefficient=3.5", "fans.0.controller.speed_limits=[0.1, 3]"]
    simulation = advance(running("coefficients", *overrides), 25)
    fan = figures(simulation)
    flow = fan["flow_rate"] * np.sqrt(effective_area(6.15 / 2, edge=2) / 29.7)  # as a sharp rim would pass
    assert fan["thrust"] == pytest.approx(0.5 * simulation.case.air.density * 3.5 * 10.368 * flow, rel=0.02)
    assert "less thrust" in warnings(simulation)


def test_the_adaptive_law_narrows_the_error_of_fixed_coefficients():
    runs = (running(mode, "fans.0.thrust_coefficient=3.5") for mode in ("coefficients", "adaptive"))
    fixed, adaptive = (figures(advance(each, 15))["rotor_flow"] for each in runs)
    assert abs(adaptive - 308) < 0.7 * abs(fixed - 308)


def test_thrust_control_never_warns_and_a_stopped_fan_has_no_thrust():
    simulation = advance(running("thrust", "fans.0.stop=15"), 18)
    assert (figures(simulation)["thrust"], warnings(simulation)) == (0, "")


@pytest.mark.parametrize("machine", ["orchard-rite-2700", "two-blade"])
def test_the_logged_coefficients_are_those_of_the_loads_that_the_air_received(machine):
    simulation = advance(simulation_of(tiny_case(f"fans.0.machine={machine}")), 0.5)  # half way up its ramp
    fan, logged = simulation.case.fans[0], figures(simulation)
    force = 0.5 * simulation.case.air.density * fan.flow**2 / fan.area
    assert logged["thrust_coefficient"] == pytest.approx(logged["thrust"] / force)
    assert logged["torque_coefficient"] == pytest.approx(abs(logged["torque"]) / force / fan.radius)
    assert logged["thrust_coefficient"] < 0.8 * fan.thrust_coefficient


@pytest.mark.parametrize(("cap", "is_capped"), [(1.05, True), (50, False)])
def test_a_controller_that_sits_on_its_cap_says_so(cap, is_capped):
    too_weak = "fans.0.control=adaptive", "fans.0.thrust_coefficient=3", f"fans.0.controller.max_gain={cap}"
    simulation = advance(simulation_of(tiny_case(*too_weak)), 15)
    assert ("sat on its cap" in warnings(simulation), figures(simulation)["capped_time"] > 3) == (is_capped, is_capped)
