"""frostfan hold catches what a user would call a change, and nothing else."""

import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
import yaml

from frostfan import InputError, load_case
from setups import ask, frostfan, run_without_page, summary_of, write_case

CASE = """\
domain: {x: [-32, 32], y: [-32, 32], height: 24}
mesh: {spacing: 4, first_layer: 1, layers: 8}
air: {temperature: {profile: log}, density: 1.28}
fans: [{machine: orchard-rite-2700, bearing: 60, tilt: 30, ramp: 1, swirl: false}]
time: {end: 8}
output: {every: 8, probes: [{name: calm, position: [-28, 0]}, {name: jet, position: [16, 8]}]}
"""


def held(folder, file="held.yaml", *more):
    """The names of what has moved."""
    return [each["name"] for each in ask("hold", folder, file, *more) if not each["passed"]]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("held")
    run_without_page(write_case(CASE, folder / "case.yaml"), folder / "run", backend="cpu")
    assert held(folder / "run", folder / "held.yaml", "--write") == []
    return folder


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ("air.temperature.surface=10", "mean_temperature"),
        ("air.temperature.surface=0.2", "probes.0.temperature"),
        ("fans.0.bearing=120", "mean_warming"),  # mirrored north to south
        ("fans.0.position=[4, 0]", "mean_warming"),
        ("fans.0.tilt=27", "mean_speed"),
        ("fans.0.swirl=true", "fans.0.torque"),
        ("fans.0.thrust=7.9 kN", "fans.0.thrust"),
        ("air.temperature.scale=1.05", "warming.time_mean.max"),
        ("output.probes.1.position=[16, 12]", "probes.1.speed"),
        ("output.probes=[]", "probes.0.warming"),
        ("time.step=0.1", "steps"),
        ("numerics.iteration_tolerance=0.001", "effort.iterations"),
    ],
)
def test_a_planted_change_is_caught(stored, change, moved):
    run_without_page(load_case(stored / "case.yaml", [change]), "run")
    assert moved in held("run", stored / "held.yaml")


@pytest.mark.parametrize(
    ("how", "more"),
    [({"ranks": 3}, []), ({"emulated_gpu": True}, ["--backend", "gpu"]), ({}, ["--set", "numerics.precision=double"])],
)
def test_other_ranks_another_backend_and_another_precision_hold(stored, how, more):
    summary_of(stored / "case.yaml", "-o", "run", *more, **how)
    assert held("run", stored / "held.yaml") == []


def test_an_update_keeps_the_users_tolerances_and_removals_and_adds_what_is_new(stored):
    data = yaml.safe_load((stored / "held.yaml").read_text())
    data["figures"] = [each | {"margin": 77} for each in data["figures"] if each["name"] != "flow.max_speed"]
    write_case(yaml.safe_dump(data), "held.yaml")
    run_without_page(load_case(stored / "case.yaml", ["fans.0.tilt=10", "tracers=[{name: smoke}]"]), "run")
    assert held("run") != []
    with pytest.raises(InputError, match=r"exists already\. Use --update"):
        held("run", "held.yaml", "--write")
    assert held("run", "held.yaml", "--update") == []
    margins = {each["name"]: each["margin"] for each in yaml.safe_load(Path("held.yaml").read_text())["figures"]}
    assert (margins["warming.max"], "flow.max_speed" in margins, margins["tracers.smoke.max"]) == (77, False, 0.001)


def test_a_failure_exits_with_3_and_is_in_the_junit_file(stored):
    run_without_page(load_case(stored / "case.yaml", ["fans.0.thrust=7 kN"]), "run")
    done = frostfan("hold", "run", stored / "held.yaml", "--junit", "reports/hold.xml", status=3)
    suite = ElementTree.parse("reports/hold.xml").find("testsuite")
    messages = [each.get("message") for each in suite.iter("failure")]
    assert messages == done.stdout.splitlines()[:-1]
    assert "fans.0.thrust is 7000, not 8180 ± 1.6e+02." in messages
    assert (int(suite.get("tests")), int(suite.get("failures"))) == (len(suite.findall("testcase")), len(messages))


def test_a_study_is_held_setting_by_setting(stored):
    study = write_case(f"case: {stored / 'case.yaml'}\nsweep: {{fans.0.tilt: [20, 40]}}", "study.yaml")
    ask("study", study, "-o", "out", "--jobs", 1)
    assert held("out", "held.yaml", "--write") == []
    ask("study", study, "-o", "out", "--jobs", 1, "--set", "air.temperature.surface=1")
    assert held("out") == ["fans.0.tilt=20: mean_temperature", "fans.0.tilt=40: mean_temperature"]
