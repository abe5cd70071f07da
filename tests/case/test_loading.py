import codecs
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frostfan import InputError, load_case
from frostfan.case.bundled import bundled_cases
from frostfan.case.loading import dump_case
from frostfan.running.plan import Plan
from setups import SMALL, small_case, write_case

SHARED_CASES = Path(__file__).parents[3] / "shared" / "cases"


def edited(old, new):
    assert old in SMALL
    return write_case(SMALL.replace(old, new))


def test_a_first_case_is_a_few_lines():
    case = load_case(write_case("air: {temperature: {profile: log}}\nfans: [{machine: orchard-rite-2700}]"))
    assert (case.name, case.mesh.spacing, case.fans[0].sweep.period) == ("orchard", 2.1, 300)
    assert not Plan.of(case).warnings


@pytest.mark.parametrize("name", bundled_cases())
def test_a_dumped_case_has_every_default_and_loads_as_itself(name):
    text = dump_case(load_case(name))
    assert "nan" not in text
    assert dump_case(load_case(write_case(text))) == text


@pytest.mark.skipif(not SHARED_CASES.is_dir(), reason="the shared cases are not beside this checkout")
@pytest.mark.parametrize("name", ["box", "thesis"])
def test_the_bundled_benchmarks_are_the_shared_ones(name):
    shared = load_case(SHARED_CASES / f"{name}.yaml", ["air.density=1.225"])  # the thesis's own
    assert dump_case(shared) == dump_case(load_case(name))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ramp: 2", "tillt: 2", r":7: fans.0.tillt is not a known key. Did you mean tilt\?"),
        ("ramp: 2", "ramp: 2\n    ramp: 3", r":8: fans.0.ramp is repeated; it is also at orchard.yaml:7"),
        ("end: 4", "end: 20 m", r":8: time.end is 20 m, but m is not a unit of a time. Write it like .*20 min"),
        ("end: 4", "end: 22:30", r":8: time.end is '22:30', which is not a time"),
        ("end: 4", "end: -4", r":8: time.end is -4, but must be at least"),
        ("end: 4", "end: .nan", r":8: time.end is '.nan'"),
        ("end: 4", "end: 1e999", r":8: time.end is 1e999, which is out of range"),
        ("ramp: 2", "rpm: 9 Hz", r":7: fans.0.rpm is 9 Hz, but Hz is not a unit of a rotor speed"),
        ("ramp: 2", "thrust: 8,180", r":7: fans.0.thrust is 8,180, which is ambiguous"),
        ("spacing: 2", "spacing: 1,5", r":2: mesh.5 is not a key. If this is a decimal comma"),
        ("spacing: 2", "spacing:2", r":2: mesh.spacing:2 is not a key. Put a space after the colon"),
        ("ramp: 2", "position: [50, 0]", r":7: fans.0.position has x = 50 m, which is outside the domain. Keep x"),
        ("ramp: 2", "position: [0, 31]", r":7: fans.0.position has y = 31 m, the rotor reaches outside"),
        ("ramp: 2", "hub_height: 2", r":7: fans.0.hub_height is 2 m, so the 6.15 m rotor would touch the ground"),
        ("ramp: 2", "control: adaptiv", r":7: fans.0.control is adaptiv, .* Did you mean adaptive\?"),
        ("ramp: 2", "bearing: 2\n    sweep: {period: 9}", r":7: fans.0.bearing is given beside a sweep"),
        ("rite-2700", "rite", r":6: fans.0.machine is orchard-rite: .* Did you mean orchard-rite-2700\?"),
        ("machine: orchard-rite-2700", "thrust: 5 kN", r":6: fans.0.diameter is missing"),
        ("machine: orchard-rite-2700", "diameter: 5", r":6: fans.0 has no strength"),
        ("layers: 16", "layers: 160", r":2: mesh.first_layer is 0.6 m, so 160 layers pass the top"),
        ("first_layer: 0.6", "first_layer: 0.05", r":2: mesh.first_layer puts the lowest cell's centre under twice"),
        ("profile: log", "profile: log, gradient: 1", r":4: air.temperature.gradient does not belong to profile log"),
        ("every: 2", "probes: [{name: a, position: [0, 99]}]", r":9: output.probes.0.position has y = 99 m"),
        ("time: {end: 4}", "boundaries: {west: periodic}", r":8: boundaries.west is periodic, so both"),
        ("time: {end: 4}", "format_version: 99\nfuture: 1", r":8: format_version is 99, from a newer frostfan"),
        ("time: {end: 4}", "time: {end: 4", r":8: is not valid YAML"),
        ("time: {end: 4}", "name: !!python/object/apply:os.getcwd []", r":8: name has the YAML tag"),
        ("time: {end: 4}", "time: &loop {end: *loop}", r":8: the file passes the limit"),
        ("air:\n  temperature: {profile: log}\n", "", r":1: air is missing"),
        (SMALL, "", r":1: the file is empty"),
    ],
)
def test_a_fault_is_refused_with_its_file_line_and_fix(old, new, message):
    with pytest.raises(InputError, match=f"^orchard.yaml{message}"):
        load_case(edited(old, new))


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace(": ", ":\t").encode(),
        lambda text: text.replace("  ", "\t").encode(),
        lambda text: text.replace(" ", "\xa0").replace("-32", "\u221232").encode(),
        lambda text: text.replace("first_layer: 0.6", "First Layer: 6e-1").replace("log", "Log").encode(),
        lambda text: f"---\n{text}...\n".encode(),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_case(save):
    text = SMALL.replace("profile: log", "profile: log, surface: 28 °F")
    clean = dump_case(load_case(write_case(text)))
    Path("orchard.yaml").write_bytes(save(text))
    assert dump_case(load_case("orchard.yaml")) == clean


@pytest.mark.parametrize("name", ["no", "007", "1e3", "22:30"])
def test_a_name_stays_the_text_that_was_typed(name):
    case = load_case(edited("ramp: 2", f"name: {name}"))
    assert load_case(write_case(dump_case(case))).fans[0].name == name


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("time.end", "20 min", 1200),
        ("time.end", "2h", 7200),
        ("fans.0.thrust", "8.18 kN", 8180),
        ("fans.0.thrust", "1840 lbf", 8184.7),
        ("fans.0.rpm", "540 RPM", 540),
        ("fans.0.rpm", "56.549 rad/s", 540),
        ("fans.0.power", "167 hp", 124532),
        ("fans.0.flow", "650000 cfm", 306.77),
        ("fans.0.flow", "308 m3/s", 308),
        ("fans.0.hub_height", "35 ft", 10.668),
        ("fans.0.tilt", "7°", 7),
        ("air.temperature.surface", "28 °F", -2.2222),
        ("air.temperature.surface", "28F", -2.2222),
        ("air.temperature.surface", "271.15 K", -2),
        ("air.temperature.scale", "1.8 °F", 1),
        ("air.temperature.scale", "2 °C", 2),
        ("air.density", "1.27 kg/m³", 1.27),
    ],
)
def test_units_convert(key, typed, value):
    found = small_case(f"{key}={typed}").model_dump()
    for part in key.split("."):
        found = found[int(part) if part.isdigit() else part]
    assert found == pytest.approx(value, rel=1e-4)


def test_set_takes_yaml_makes_sections_and_swaps_a_sweep_for_a_bearing():
    case = load_case("box", ["fans.0.bearing=10", "numerics.relaxation.velocity=0.6", "fans.1={position: [30, 5]}"])
    assert (case.fans[0].sweep, case.numerics.relaxation.velocity, case.fans[1].position) == (None, 0.6, (30, 5))


@pytest.mark.parametrize("setting", ["fans.3.tilt=1", "fans.tilt=1", "time", "time.end.x=1", "time.ennd=1", "mesh={a"])
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError) as refusal:
        load_case("box", [setting])
    assert f"--set {setting}:" in str(refusal.value)


@settings(max_examples=400)
@given(
    place=st.integers(0, len(SMALL)),
    cut=st.integers(0, 12),
    typed=st.text("0123456789-.,:[]{}&*!\"' \t\n#em^/°", max_size=5),
)
def test_any_slip_of_the_keyboard_loads_or_is_refused_by_file(place, cut, typed):
    try:
        assert Plan.of(load_case(write_case(SMALL[:place] + typed + SMALL[place + cut :]))).mesh.cells > 0
    except InputError as error:
        assert str(error).startswith("orchard.yaml")
