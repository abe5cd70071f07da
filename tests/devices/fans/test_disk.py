import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frostfan.devices.fans.machine import WindMachine
from frostfan.flow.process import Step
from frostfan_kernels.language import PADDING
from setups import CONVERGED, advance, simulation_of, small_case, values


@settings(max_examples=80)
@given(
    bearing=st.one_of(st.sampled_from([0, 90, 180, 270]), st.floats(0, 360)),
    tilt=st.floats(-90, 90),
    position=st.tuples(st.floats(-28, 28), st.floats(-28, 28)),
    hub_height=st.floats(3.2, 20),
    mesh=st.sampled_from(["{spacing: 2, first_layer: 2, layers: 15}", "{spacing: 1.3, core: 2, stretch: 1.3}"]),
    rotation=st.sampled_from(["clockwise", "anticlockwise"]),
)
def test_thrust_and_torque_are_exact_at_every_bearing_and_tilt(bearing, tilt, position, hub_height, mesh, rotation):
    fan = {"bearing": bearing, "tilt": tilt, "position": list(position), "hub_height": hub_height, "rotation": rotation}
    simulation = simulation_of(small_case(f"mesh={mesh}", fans=[fan]))
    flow, machine = simulation.flow, simulation.processes.of_kind(WindMachine)[0]
    flow.forcing.tau.value = 1
    machine.measure_guess(Step(20, 1))
    machine.prepare(Step(20, 1))
    machine.measure_outcome()
    machine.accept(Step(20, 1))

    force, moment = np.zeros(3), np.zeros(3)
    for component, unit in enumerate(np.eye(3)):
        lines = [
            (axis.faces[:-1], axis.padded_gaps[PADDING:-PADDING]) if n == component else (axis.centres, axis.widths)
            for n, axis in enumerate(simulation.mesh.axes)
        ]
        points, widths = (np.stack(np.meshgrid(*parts, indexing="ij"), -1) for parts in zip(*lines, strict=True))
        received = (
            simulation.case.air.density * simulation.block.backend.read(flow.forcing.rhs[component]).T * widths.prod(-1)
        )
        force += received.sum() * unit
        moment += np.cross((received[..., None] * (points - [*position, hub_height])).sum((0, 1, 2)), unit)
    b, t = np.radians([bearing, tilt])
    axis, torque = np.array([np.sin(b) * np.cos(t), np.cos(b) * np.cos(t), -np.sin(t)]), 118750 / (540 * np.pi / 30)
    np.testing.assert_allclose(force, 8180 * axis, atol=1e-4 * 8180)
    assert moment @ axis == pytest.approx(torque if rotation == "clockwise" else -torque, rel=1e-4)
    figures = machine.figures(21)
    assert (figures["thrust"], figures["torque"]) == pytest.approx((8180, torque), rel=1e-4)


def test_the_four_compass_bearings_give_turned_copies():
    def temperature(bearing):
        case = small_case(f"fans.0.bearing={bearing}", "numerics.precision=double")
        return values(advance(simulation_of(case), 5), "temperature")

    north = temperature(0)
    change = np.abs(north - north[:, :1, :1]).sum(axis=(0, 2))
    assert change[16:].sum() > 2 * change[:16].sum()
    for turns in (1, 2, 3):
        np.testing.assert_allclose(temperature(90 * turns), np.rot90(north, turns, axes=(1, 2)), atol=1e-8)


def test_in_periodic_frictionless_air_two_fans_add_exactly_their_impulse():
    fans = [
        {"position": [-12, 0], "bearing": 90, "tilt": 0, "ramp": 0},
        {"position": [12, 5], "bearing": 270, "tilt": 0, "ramp": 0, "diameter": 5, "thrust": 3000},
    ]
    case = small_case("boundaries.sides=periodic", "boundaries.ground=slip", fans=fans, numerics=CONVERGED)
    simulation = advance(simulation_of(case), 3)
    momentum = simulation.case.air.density * 4 * (values(simulation, "u").sum(axis=(1, 2)) @ simulation.mesh.z.widths)
    assert momentum == pytest.approx((8180 - 3000) * 3, rel=1e-6)
