from pathlib import Path

import pytest

from frostfan import InputError, load_case
from frostfan.case.loading import dump_case
from frostfan.running.plan import Plan
from setups import SMALL, small_case, tiny_case, write_case

# Ideal hover theory for 8.18 kN on a 6.15 m rotor, as López Hermida (2025) gives it.
IDEAL = {"thrust": 8180, "flow": 315, "power": 8180 * 10.6 / 0.71}


@pytest.mark.parametrize("given", IDEAL)
def test_any_one_rating_gives_the_others_and_says_so(given):
    case = small_case("air.density=1.225", fans=[{"diameter": 6.15, given: IDEAL[given]}])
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


SHEET = "diameter: 5.5 m\nrpm: 420\nflow: 300 m3/s\npower: 110 kW\n"
RATINGS = "thrust", "flow", "power", "rpm"


def ratings(case):
    return [getattr(case.fans[0], key) for key in RATINGS]


@pytest.mark.parametrize("machine", ["mine.yaml", "orchard-rite-2700", "two-blade", "inverted-sink"])
@pytest.mark.parametrize("key", [*RATINGS, "diameter"])
def test_restating_a_machines_own_figure_changes_nothing(machine, key):
    machine = machine.replace("mine.yaml", str(Path(write_case(SHEET, "mine.yaml")).resolve()))
    plain = small_case(fans=[{"machine": machine}])
    restated = small_case(fans=[{"machine": machine, key: getattr(plain.fans[0], key)}])
    assert ratings(restated) == pytest.approx(ratings(plain), rel=1e-4)


@pytest.mark.parametrize("machine", ["mine.yaml", "orchard-rite-2700", "two-blade"])
def test_another_diameter_follows_the_fan_laws(machine):
    write_case(SHEET, "mine.yaml")
    plain = tiny_case(f"fans.0.machine={machine}")
    smaller = tiny_case(f"fans.0.machine={machine}", f"fans.0.diameter={0.9 * plain.fans[0].diameter}")
    expected = [figure * 0.9**power for figure, power in zip(ratings(plain), (4, 3, 5, 0), strict=True)]
    assert ratings(smaller) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "change",
    [
        "fans.0.power=80 kW",
        "fans.0.diameter=5",
        "fans.0.machine=inverted-sink",
        "mesh.preset=draft",
        "site.elevation=900",
    ],
)
def test_an_override_acts_alike_on_a_runs_own_case(change):
    first = write_case("air: {temperature: {profile: log}}\nfans: [{machine: orchard-rite-2700}]")
    stored = write_case(dump_case(load_case(first), {}), "case.yaml")
    assert load_case(stored, [change]).model_dump() == load_case(first, [change]).model_dump()


def test_the_pitch_is_set_without_restating_the_blades():
    plain, steeper = (tiny_case("fans.0.machine=two-blade", *more).fans[0] for more in ([], ["fans.0.blades.pitch=2"]))
    assert (steeper.blades.chord, steeper.rpm) == (plain.blades.chord, plain.rpm)
    assert steeper.thrust > 1.1 * plain.thrust


def test_a_sheet_that_needs_more_power_than_its_shaft_gives_is_told_so():
    write_case(SHEET, "mine.yaml")
    assert "110 kW" in " ".join(Plan.of(tiny_case("fans.0.machine=mine.yaml", "mesh.spacing=1.6")).warnings)
    assert "kW" not in " ".join(Plan.of(tiny_case("mesh.spacing=1.6")).warnings)


# The U.S. Standard Atmosphere (1976): height, temperature and density.
@pytest.mark.parametrize(("height", "celsius", "density"), [(0, 15, 1.2250), (1000, 8.5, 1.1117), (2000, 2, 1.0066)])
def test_the_airs_density_follows_from_its_temperature_and_height(height, celsius, density):
    case = tiny_case(f"air.temperature={{profile: linear, surface: {celsius}}}", f"site.elevation={height}")
    assert case.air.density == pytest.approx(density, rel=5e-4)


def test_an_override_changes_the_default_machine_and_an_assumed_rpm_follows_the_fan_laws():
    assert small_case("fans.0.power=80 kW", fans=[{}]).fans[0].thrust == pytest.approx(6286, abs=1)
    fans = [{"machine": {"diameter": 5, "power": 80e3}}]
    assert small_case("fans.0.power=10 kW", fans=fans).fans[0].rpm == pytest.approx(
        small_case(fans=fans).fans[0].rpm / 2
    )


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ("{period: 300.0", "{period: 420.0", "fans.0.sweep.period=420"),
        ("preset: standard", "preset: draft", "mesh.preset=draft"),
        ("power: 118750.0", "power: 80000.0", "fans.0.power=80 kW"),
    ],
)
def test_an_edit_of_a_runs_own_case_acts_as_an_override_and_says_what_follows(old, new, change):
    first = write_case("air: {temperature: {profile: log}}\nfans: [{machine: orchard-rite-2700}]")
    edited = load_case(write_case(dump_case(load_case(first)).replace(old, new), "case.yaml"))
    assert edited.model_dump() == load_case(first, [change]).model_dump()
    assert "these follow as they would from --set" in edited.notes[-1]


def test_an_edit_of_the_stated_part_alone_is_refused():
    filled, stated = dump_case(tiny_case()).split("stated:")
    with pytest.raises(InputError, match=r"case\.yaml:\d+: stated has been edited"):
        load_case(write_case(f"{filled}stated:{stated.replace('tilt: 45', 'tilt: 12')}", "case.yaml"))
