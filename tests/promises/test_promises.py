"""What the manual shows, and so what a release must go on taking. Never regenerate the files here: add to them."""

import inspect
import json
import re
import shutil
from pathlib import Path

import pytest
import typer

import frostfan
from frostfan.cli.app import app
from setups import TINY, ask, contents, write_case

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PROMISED = (HERE / "interface.txt").read_text().splitlines()
"""Each flag of a command, and each key and choice of a case file."""


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield from (f"frostfan {name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))


def keys(schema, path="", node=None):
    for name, below in (node or schema).get("properties", {}).items():
        yield f"{path}{name}"
        yield from (f"{path}{name}: {choice}" for choice in below.get("enum", ()))
        for reference in re.findall(r"#/\$defs/(\w+)", json.dumps(below)):
            yield from keys(schema, f"{path}{name}.", schema["$defs"][reference])


def test_no_flag_or_case_key_is_gone():
    offered = {*flags(), *keys(ask("schema"))}
    assert [line for line in PROMISED if line not in offered] == []


def test_nothing_is_promised_that_the_manual_does_not_show():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    shown = set(re.findall(r"[\w-]+", " ".join(page.read_text(encoding="utf-8") for page in pages)))
    assert [line for line in PROMISED if re.split(r"[ .]", line)[-1] not in shown] == []


def test_the_python_names_take_the_arguments_that_the_manual_gives_them():
    """`bind` raises where a call would."""
    keywords = dict.fromkeys(["output", "backend", "threads", "resume", "overwrite", "wall_time", "progress", "report"])
    assert inspect.signature(frostfan.run).bind("box", **keywords).arguments.keys() > keywords.keys()
    assert frostfan.load_case("box", ["fans.0.tilt=10"]).fans[0].tilt == 10
    assert issubclass(frostfan.InputError, frostfan.FrostfanError)
    assert issubclass(frostfan.SolutionError, frostfan.FrostfanError)
    assert {"Process", "Rotor", "Step", "Supply", "rotor", "source"} <= set(dir(frostfan.plugins))


@pytest.mark.parametrize(
    ("text", "runs"),
    [
        ("sweep: {fans.0.tilt: [4, 7, 10]}\nset: {time.end: 1}\nthreshold: 1\nblock: east\nrepeats: 1", 5),
        ("runs: [{fans.0.tilt: 4}, {fans.0.tilt: 7}]\nlimits: {power: {min: 1, max: 90000}}\nobjective: coldest", 2),
        ("sample: {ranges: {fans.0.tilt: [0, 15]}, count: 4, seed: 1}\nobjective: hectares-per-kilowatt", 4),
        (
            "optimise: {ranges: {fans.0.tilt: [0, 15]}, choices: {fans.0.ramp: [1]}, count: 6, together: 2, seed: 1}\n"
            "nights: [{name: cold, weight: 3, case: tiny.yaml, set: {air.temperature.scale: 2}}, {name: mild}]",
            12,
        ),
        (
            "place: {fans: 2, least_distance: 5, confirm: 1, seed: 1, keep_out: [{position: [0, 0], margin: 2}]}\n"
            "objective: protected-area\nset: {plants: apple}",
            5,
        ),
        (
            "place: {coverage: 0.9, most_fans: 3, keep_out: [{outline: [[0, 0], [2, 0], [0, 2]]}]}\n"
            "objective: warmed-area\nname: fewest\nformat_version: 1",
            7,
        ),
    ],
)
def test_a_study_takes_every_key_that_the_manual_shows(text, runs):
    write_case(TINY + "blocks: [{name: east, outline: [[-9, -9], [9, -9], [9, 9], [-9, 9]]}]", "tiny.yaml")
    assert ask("study", write_case(f"case: tiny.yaml\n{text}", "study.yaml"), "--dry-run")["runs"] == runs


@pytest.fixture
def stored():
    return Path(shutil.copytree(HERE / "format-1", "stored"))


def test_a_stored_run_opens_reports_exports_holds_and_resumes(stored):
    results = frostfan.open_results(stored / "run")
    with results.fields as fields:
        assert float(fields["warming"][-1].max()) == pytest.approx(results.summary["warming"]["max"], rel=1e-5)
    assert results.series["time"].values.tolist() == results.probes["time"].values.tolist() == [0, 1]
    assert [each["passed"] for each in ask("hold", results.path, stored / "held.yaml")] == 37 * [True]
    stored_columns = set(results.series)
    assert Path(ask("report", results.path)["report"]).exists()
    assert Path(ask("export", results.path)["file"]).exists()
    resumed = frostfan.run(frostfan.load_case(results.path / "case.yaml", ["time.end=2"]), results.path, resume=True)
    assert results.summary.keys() <= resumed.summary.keys()
    assert {name for name in stored_columns if resumed.series[name][-1].isnull()} == set()
    assert resumed.series["time"].values.tolist() == [0, 1, 2]
    assert resumed.summary["flow"]["kinetic_energy"] > results.summary["flow"]["kinetic_energy"]


def test_a_stored_study_reports_and_its_runs_never_mix_with_those_of_later_physics(stored):
    study = stored / "study"
    table, (old_run,) = (study / "results.csv").read_text(), (study / "runs").iterdir()
    before = contents(old_run)
    assert "The best setting is" in Path(ask("report", study)["report"]).read_text()
    assert old_run.name not in ask("study", stored / "study.yaml", "-o", study)["best"]["runs"]
    assert (study / "earlier" / "results" / "results.csv").read_text() == table
    assert contents(old_run) == before


def test_a_stored_plugin_runs():
    summary = ask("run", HERE / "plugin.yaml", "--plugin", HERE / "plugin.py", "-o", "run", "--no-report")
    (fan,) = summary["fans"]
    assert fan["thrust"] == pytest.approx(8180, rel=1e-4)
    assert abs(fan["torque"]) < 20  # the machine's own rotor would give 2,100 N·m
    with frostfan.open_results("run/without-fans").fields as fields:
        warmed = (fields["temperature"][-1] - fields["temperature"][0]).sel(x=1, y=1)
        assert float(warmed) == pytest.approx(4 * 0.01, rel=0.1)


def test_a_newer_study_is_refused_by_name(stored):
    (stored / "study" / "study.json").write_text('{"format_version": 99}')
    with pytest.raises(frostfan.InputError, match="from a newer frostfan"):
        ask("report", stored / "study")
