from pathlib import Path

import pytest

from frostfan import InputError, load_case
from setups import SMALL, small_case, write_case

# Ideal hover theory for 8.18 kN on a 6.15 m rotor, as López Hermida (2025) gives it.
IDEAL = {"thrust": 8180, "flow": 315, "power": 8180 * 10.6 / 0.71}


@pytest.mark.parametrize("given", IDEAL)
def test_any_one_rating_gives_the_others_and_says_so(given):
    case = small_case(fans=[{"diameter": 6.15, given: IDEAL[given]}])
    assert {key: getattr(case.fans[0], key) for key in IDEAL} == pytest.approx(IDEAL, rel=2e-3)
    assert "derived by the momentum theory" in case.notes[0]


def test_half_the_power_is_the_same_machine_turning_slower():
    fan, speed = small_case("fans.0.power=59.375 kW").fans[0], 0.5 ** (1 / 3)
    assert (fan.flow, fan.thrust, fan.rpm) == pytest.approx((308 * speed, 8180 * speed**2, 540 * speed))


def test_a_users_machine_is_found_beside_the_case_and_keys_override_it():
    Path("farm").mkdir()
    write_case("diameter: 18 ft\npower: 100 hp\ntilt: 5\n", "farm/mine.yaml")
    case = write_case(SMALL.replace("orchard-rite-2700", "mine.yaml\n    tilt: 9"), "farm/case.yaml")
    fan = load_case(case).fans[0]
    assert (fan.diameter, fan.power, fan.tilt, fan.machine) == (5.4864, pytest.approx(74570), 9, None)
    write_case("diameter: 18 ft\npowr: 100 hp\n", "farm/mine.yaml")
    with pytest.raises(InputError, match=r"farm/mine.yaml:2: powr .* Did you mean power"):
        load_case(case)
