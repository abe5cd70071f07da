"""What a release must go on reading and taking. Never regenerate the files here: add to them."""

import inspect
import json
import re
import shutil
from pathlib import Path

import pytest
import typer

import frostfan
from frostfan import plugins
from frostfan.case.reference import json_schema
from frostfan.cli.app import app
from frostfan.formats import numeric_columns
from frostfan.studies.schema import Study
from setups import ask, contents

HERE = Path(__file__).parent


def interface():
    """Every public name, argument, flag and case key, each as one line."""
    lines = [f"frostfan.{name}" for name in frostfan.__all__]
    for name in ("load_case", "run", "open_results"):
        parameters = inspect.signature(getattr(frostfan, name)).parameters.values()
        lines += [f"{name}: {'*' if p.kind == p.KEYWORD_ONLY else n} {p.name}" for n, p in enumerate(parameters)]
    for name, command in typer.main.get_command(app).commands.items():
        lines += [
            f"frostfan {name} {flag}" for parameter in command.params for flag in parameter.opts if flag[0] == "-"
        ]
    lines += [f"frostfan.plugins.{name}" for name in plugins.__all__]
    for kind in (plugins.Process, plugins.Rotor):
        lines += [f"{kind.__name__}.{name}" for name in vars(kind) if name[0] != "_"]
    return lines + list(keys(json_schema())) + list(keys(Study.model_json_schema(), "study "))


def keys(schema, path="", node=None):
    for name, below in (node or schema).get("properties", {}).items():
        yield f"{path}{name}"
        yield from (f"{path}{name}: {choice}" for choice in below.get("enum", ()))
        for reference in re.findall(r"#/\$defs/(\w+)", json.dumps(below)):
            yield from keys(schema, f"{path}{name}.", schema["$defs"][reference])


def test_nothing_public_is_gone():
    assert set((HERE / "interface.txt").read_text().splitlines()) <= set(interface())


@pytest.fixture
def stored():
    return Path(shutil.copytree(HERE / "format-1", "stored"))


def test_a_stored_run_opens_reports_exports_holds_and_resumes(stored):
    results = frostfan.open_results(stored / "run")
    with results.fields as fields:
        assert float(fields["warming"][-1].max()) == pytest.approx(results.summary["warming"]["max"], rel=1e-5)
    assert results.series["time"].values.tolist() == results.probes["time"].values.tolist() == [0, 1]
    assert all(each["passed"] for each in ask("hold", results.path, stored / "held.yaml"))
    assert Path(ask("report", results.path)["report"]).exists()
    assert Path(ask("export", results.path)["file"]).exists()
    resumed = frostfan.run(frostfan.load_case(results.path / "case.yaml", ["time.end=2"]), results.path, resume=True)
    assert dict(numeric_columns(results.summary)).keys() <= dict(numeric_columns(resumed.summary)).keys()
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
    summary = ask("run", HERE / "plugin.yaml", "--plugin", HERE / "plugin.py", "--no-report")
    assert summary["fans"][0]["thrust"] == pytest.approx(8180, rel=1e-4)


def test_a_newer_study_is_refused_by_name(stored):
    (stored / "study" / "study.json").write_text('{"format_version": 99}')
    with pytest.raises(frostfan.InputError, match="from a newer frostfan"):
        ask("report", stored / "study")
