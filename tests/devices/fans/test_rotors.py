from pathlib import Path

import numpy as np
import pytest

from frostfan import InputError, load_case
from frostfan.case.loading import case_data, dump_case
from frostfan.case.rotor_files import read_polars
from frostfan.devices.fans.machine import WindMachine
from setups import advance, shared_file, simulation_of, small_case, write_case

XFOIL = """\
       XFOIL         Version 6.99

 Calculated polar for: TEST 0012

 1 1 Reynolds number fixed          Mach number fixed

 xtrf =   1.000 (top)        1.000 (bottom)
 Mach =   0.000     Re =     0.500 e 6     Ncrit =   9.000

  alpha    CL        CD       CDp       CM     Top_Xtr  Bot_Xtr
 ------ -------- --------- --------- -------- -------- --------
  -4.000  -0.4400   0.00900   0.00200   0.0000   0.9000   0.3000
   0.000   0.0000   0.00600   0.00100   0.0000   0.7000   0.7000
   4.000   0.4400   0.00900   0.00200   0.0000   0.3000   0.9000
  10.000   1.0500   0.01900   0.00900   0.0100   0.0300   1.0000
"""


def figures_of(fan, seconds=3):
    simulation = advance(simulation_of(small_case(fans=[fan | {"ramp": 0.5, "bearing": 90}])), seconds)
    return simulation.processes.of_kind(WindMachine)[0].figures(seconds), simulation.case.fans[0]


@pytest.mark.parametrize("model", ["table", "blade-elements"])
def test_blades_in_still_air_give_their_rated_loads(model):
    figures, fan = figures_of({"machine": "two-blade", "model": model})
    assert (figures["thrust"], figures["torque"]) == pytest.approx((fan.thrust, fan.torque), rel=0.1)


def test_a_users_table_gives_its_integral():
    Path("load.csv").write_text("r (m);thrust (kN/m);torque (N*m/m)\n0;0;0\n1,5;2;400\n3;4;800\n")
    figures, _ = figures_of({"loading": {"file": str(Path("load.csv").resolve())}, "rpm": 500}, 1)
    assert (figures["thrust"], figures["torque"]) == pytest.approx((6000, 1200), rel=1e-3)


@pytest.mark.parametrize("machine", ["two-blade", "orchard-rite-2700"])
def test_part_speed_follows_the_fan_laws(machine):
    full, half = (small_case(fans=[{"machine": machine, "rpm": rpm}]).fans[0] for rpm in (540, 270))
    assert (half.flow, half.thrust, half.power) == pytest.approx((full.flow / 2, full.thrust / 4, full.power / 8))


def test_xfoils_output_is_read_and_a_stored_case_needs_no_file():
    Path("foil.pol").write_text(XFOIL)
    (polar,) = read_polars(Path("foil.pol"))
    assert (polar.reynolds, polar.angles[2], polar.lift[2], polar.drag[2]) == (5e5, 4, 0.44, 0.009)
    blades = {"radius": [0.5, 3], "chord": 0.3, "twist": [20, 8], "airfoil": str(Path("foil.pol").resolve())}
    case = small_case(fans=[{"blades": blades, "rpm": 500}])
    Path("foil.pol").unlink()
    assert case_data(load_case(write_case(dump_case(case)))) == case_data(case)


def test_polars_at_several_reynolds_numbers_are_told_apart():
    assert [polar.reynolds for polar in read_polars(shared_file("reference/polar_naca4412.csv"))] == [2e5, 5e5, 1e6]


def test_angles_in_radians_are_refused():
    Path("foil.csv").write_text("alpha,cl,cd\n-0.1,-0.5,0.01\n0,0,0.01\n0.2,1,0.02\n")
    with pytest.raises(InputError, match="look like radians"):
        read_polars(Path("foil.csv"))


def test_stalled_blades_stay_finite_and_brake_air_that_outruns_them():
    loads = (
        small_case("fans.0={machine: two-blade}").fans[0].blades.elements(540).loads(np.linspace(-60, 60, 13)[:, None])
    )
    assert np.isfinite(loads).all()
    thrusts = loads[0].sum(axis=1)
    assert thrusts[:7].min() > 0 > thrusts[-1]


def test_presets_are_scaled_to_the_rotor():
    spacings = [
        small_case(mesh=name, fans=[{"diameter": 6, "thrust": 5000}]).mesh.spacing
        for name in ("draft", "standard", "fine")
    ]
    assert spacings == [3, 2, 1.5]
