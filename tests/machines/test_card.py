"""A machine's card, against the fan laws and momentum theory."""

from pathlib import Path

import numpy as np
import pytest

from frostfan import InputError, load_case
from frostfan.cli.app import app
from setups import TINY, ask, settings, write_case


def card(source, *overrides):
    (machine,) = ask("machine", source, *settings(*overrides))["machines"]
    return machine


def words(capsys, *arguments):
    app(["machine", *arguments], standalone_mode=False)
    return capsys.readouterr().out


def test_a_data_sheets_efficiency_is_that_of_momentum_theory():
    machine = card("orchard-rite-2700", "air.density=1.25")
    rated = machine["ratings"]
    through_the_disk = np.sqrt(8180 / (2 * 1.25 * np.pi * 3.075**2))
    assert (rated["thrust"], rated["flow"], rated["power"]) == (8180, 308, 118_750)
    assert rated["figure_of_merit"] == pytest.approx(8180 * through_the_disk / 118_750)
    assert rated["jet_speed"] == pytest.approx(2 * through_the_disk)
    assert rated["torque"] == pytest.approx(2100, rel=1e-3)
    assert rated["thrust_per_power"] == pytest.approx(8180 / 118_750)
    assert rated["fuel_litres_per_hour"] == pytest.approx(118.75 * 0.3)
    assert not machine["efficiency_is_assumed"]


@pytest.mark.parametrize("name", ["orchard-rite-2700", "two-blade"])
def test_the_curves_against_rpm_keep_the_fan_laws(name):
    """Blades keep them too, where their airfoil does not depend on the Reynolds number."""
    machine = card(name)
    curve = machine["against_rpm"]
    speed = np.array(curve["rpm"]) / 540
    assert (speed[0], speed[-1]) == pytest.approx((0.5, 1.2))
    for key, power in {"flow": 1, "thrust": 2, "torque": 2, "power": 3, "figure_of_merit": 0}.items():
        np.testing.assert_allclose(curve[key], machine["ratings"][key] * speed**power, rtol=1e-6)


def test_the_curve_against_pitch_gives_what_a_run_at_that_pitch_would_get():
    curve = card("two-blade", "air.density=1.25")["against_pitch"]
    (fan,) = load_case(write_case(TINY), ["fans.0.machine=two-blade", "fans.0.blades.pitch=4", "air.density=1.25"]).fans
    row = curve["pitch"].index(4)
    assert (curve["thrust"][row], curve["power"][row]) == pytest.approx((fan.thrust, fan.power), rel=1e-9)
    assert max(curve["figure_of_merit"]) < 1
    assert (np.diff(curve["thrust"][: row + 1]) > 0).all()


def test_an_ideally_twisted_rotor_has_a_linear_loading_and_no_loss_but_its_roots():
    radii = np.linspace(1, 3, 41).round(3)
    twist = (12 / radii).round(4).tolist()
    airfoil = "{drag: 0, drag_rise: 0}"
    blades = f"{{radius: {radii.tolist()}, chord: 0.1, twist: {twist}, tip_loss: false, airfoil: {airfoil}}}"
    machine = card(write_case(f"rpm: 500\nblades: {blades}", "ideal.yaml"))
    loading = machine["loading"]
    over_radius = np.divide(loading["thrust"], loading["radius"])
    np.testing.assert_allclose(over_radius, over_radius.mean(), rtol=0.02)
    assert machine["ratings"]["figure_of_merit"] == pytest.approx(np.sqrt(1 - (1 / 3) ** 2), rel=0.01)


def test_the_loading_adds_up_to_the_ratings():
    table = "rpm: 500\nthrust: 6 kN\nloading: {radius: [0.5, 1.5, 2.5], thrust: [500, 3000, 1000]}"
    for machine in (card("two-blade"), card(write_case(table, "table.yaml"))):
        for key in ("thrust", "torque"):
            total = np.trapezoid(machine["loading"][key], machine["loading"]["radius"])
            assert total == pytest.approx(machine["ratings"][key], rel=0.015)


def test_a_machine_without_blades_says_what_it_cannot_give(capsys):
    machine = card("inverted-sink")
    assert machine["loading"] is machine["against_pitch"] is None
    assert machine["efficiency_is_assumed"]
    printed = words(capsys, "inverted-sink")
    for phrase in ("loading is not known", "no curve against pitch", "are no finding"):
        assert phrase in printed
    assert "cannot give" not in words(capsys, "two-blade")


def test_a_sheet_that_beats_the_ideal_rotor_is_doubted():
    (warning,) = card(write_case("diameter: 5\nthrust: 9 kN\npower: 40 kW", "sheet.yaml"))["warnings"]
    assert warning.startswith("sheet.yaml:3:")
    assert "No rotor does that" in warning


def test_a_case_gives_a_card_for_each_different_machine_and_a_page_keeps_names_as_text():
    fans = r"""
  - {name: '<i>$\bad{$', machine: two-blade}
  - {name: a, machine: orchard-rite-2700, position: [50, 0]}
  - {name: b, machine: orchard-rite-2700, position: [99, 0]}
"""
    case = write_case("air: {temperature: {profile: log}}\nfans:" + fans)
    machines = ask("machine", case, "--set", "rpm=600", "--page", "card.html")["machines"]
    assert [each["name"] for each in machines] == [r"two-blade (<i>$\bad{$)", "orchard-rite-2700 (a and 1 more)"]
    assert machines[1]["ratings"]["thrust"] == pytest.approx(8180 * (600 / 540) ** 2)
    page = Path("card.html").read_text()
    assert "<i>" not in page
    assert page.count("data:image/png") == 4


def test_a_cards_figure_is_a_picture_too():
    assert Path(ask("picture", "two-blade", "loading.pdf")["file"]) == Path("two-blade-loading.pdf")
    assert Path("two-blade-loading.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("", ["twoblade"], "Did you mean two-blade"),
        ("diamter: 5", ["a.yaml"], "^a.yaml:1: diamter .* diameter"),
        ("diameter: 5", ["a.yaml"], "has no strength"),
        ("case: box", ["a.yaml"], "is a study"),
        ("air: {temperature: {profile: log}}\nfans: []", ["a.yaml"], "has no fans"),
        ("", ["two-blade", "--set", "rmp=3"], "rmp is not a key of a machine.*rpm"),
        ("", ["two-blade", "--page", "a.yaml"], "not a page of frostfan's"),
    ],
)
def test_bad_input_is_refused_with_its_fix(text, arguments, message):
    write_case(text, "a.yaml")
    with pytest.raises(InputError, match=message):
        ask("machine", *arguments)
