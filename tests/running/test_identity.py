"""A run is known by all that decides its answer, and by no path; and its folder stands alone."""

import shutil
from pathlib import Path

import pytest

from frostfan import InputError, load_case, open_results
from frostfan.formats import PHYSICS
from frostfan.results.folder import RunFolder
from frostfan.running import inputs
from frostfan.running.claim import identity_of
from frostfan.running.plan import Plan
from frostfan.studies.cost import Cost
from frostfan.studies.design import Design
from frostfan.studies.kept_files import keep_study
from setups import TINY, ask, assert_same_fields, frostfan, run_without_page, tiny_case, write_case, write_ground

PLUGIN = """\
from frostfan.plugins import Process, Supply, source
from strength import RATE

@source("warm-air")
class WarmAir(Process):
    def __init__(self, flow):
        self.heat_sinks = [Supply([[flow.field_of(lambda x, y, z: RATE + 0 * x * y * z)]])]
"""
STUDY = "case: tiny.yaml\nsweep: {fans.0.tilt: [30, 60]}\n"


def identity(*overrides):
    return identity_of(Plan.of(tiny_case(*overrides)))


def table_of(*arguments):
    """The last argument is the study's folder."""
    ask("study", *arguments, "--jobs", 1)
    return Path(arguments[-1], "results.csv").read_text()


def test_a_files_contents_count_and_its_name_does_not():
    flat = identity(f"site.terrain={write_ground(0)}")
    assert identity(f"site.terrain={write_ground(0, 'other.asc')}", "name=other") == flat
    assert identity(f"site.terrain={write_ground(4)}") != flat


def test_the_state_that_it_starts_from_counts_and_its_folder_does_not():
    run_without_page(tiny_case(), "first")
    before = identity("start_from=first")
    assert identity(f"start_from={shutil.copytree('first', 'copy')}") == before
    run_without_page(tiny_case("time.end=3"), "first", resume=True)
    assert identity("start_from=first") != before


def test_the_revision_of_the_physics_counts(monkeypatch):
    before = identity()
    monkeypatch.setattr(inputs, "PHYSICS", PHYSICS + 1)
    assert identity() != before


def test_a_resume_refuses_a_swapped_terrain_and_takes_a_moved_one():
    run_without_page(tiny_case(f"site.terrain={write_ground(2)}"), "run")
    with pytest.raises(InputError, match=r"site\.terrain\.file has changed since this run began"):
        run_without_page(tiny_case(f"site.terrain={write_ground(4)}", "time.end=3"), "run", resume=True)
    moved = tiny_case(f"site.terrain={write_ground(2, 'moved.asc')}", "time.end=3")
    assert run_without_page(moved, "run", resume=True).summary["time"] == 3


def test_a_resume_refuses_a_plugin_whose_own_module_has_changed():
    case, plugin = write_case(TINY + "sources: [{plugin: warm-air}]"), write_case(PLUGIN, "warm.py")
    arguments = "run", case, "-o", "run", "--plugin", plugin, "--resume", "--no-report"
    write_case("RATE = 0.01", "strength.py")
    frostfan(*arguments)
    write_case("RATE = 0.002", "strength.py")
    assert "sources.0.plugin has changed since" in frostfan(*arguments, "--set", "time.end=3", status=2).stderr


@pytest.mark.thorough
def test_a_study_runs_again_when_its_terrain_changes_and_keeps_its_earlier_table():
    write_case(TINY, "tiny.yaml")
    study = write_case(f"{STUDY}set: {{site.terrain: {write_ground(0)}}}", "study.yaml")
    flat = table_of(study, "-o", "out")
    write_ground(8)
    assert table_of(study, "-o", "out") == table_of(study, "-o", "new") != flat
    assert Path("out/earlier/results/results.csv").read_text() == flat


def test_a_moved_run_reports_exports_and_resumes_without_its_inputs():
    Path("farm").mkdir()
    write_ground(4, "farm/ground.asc")
    write_case("diameter: 5\npower: 60 kW\nhub_height: 9", "farm/mine.yaml")
    case, own = write_case(TINY, "farm/case.yaml"), ["site.terrain=ground.asc", "fans.0.machine=mine.yaml"]
    run_without_page(load_case(case, own), "farm/first")
    for folder, end in (("farm/run", 2), ("unbroken", 3)):
        run_without_page(load_case(case, [*own, "start_from=first", f"time.end={end}"]), folder)
    Path("farm/run").rename("laptop")
    shutil.rmtree("farm")
    assert Path(ask("report", "laptop")["report"]).exists()
    assert Path(ask("export", "laptop")["file"]).exists()
    resumed = run_without_page(load_case("laptop/case.yaml", ["time.end=3"]), "laptop", resume=True)
    assert_same_fields("laptop", "unbroken")
    assert resumed.summary["warming"] == open_results("unbroken").summary["warming"]


def test_a_moved_study_reports_exports_and_resumes_without_its_inputs():
    Path("farm").mkdir()
    write_case(TINY, "farm/tiny.yaml")
    ground = Path(write_ground(4, "farm/ground.asc")).resolve()
    before = table_of(write_case(f"{STUDY}set: {{site.terrain: {ground}}}", "farm/study.yaml"), "-o", "farm/out")
    Path("farm/out").rename("laptop")
    shutil.rmtree("farm")
    assert Path(ask("report", "laptop")["report"]).exists()
    assert Path(ask("export", "laptop")["file"]).exists()
    kept, lost = sorted(Path("laptop/runs").iterdir())
    written = (kept / "checkpoint.h5").stat().st_mtime_ns
    shutil.rmtree(lost)
    assert table_of("laptop") == before
    assert (kept / "checkpoint.h5").stat().st_mtime_ns == written


def test_a_study_runs_again_what_its_user_has_extended_and_keeps_that_too():
    write_case(TINY, "tiny.yaml")
    before = table_of(write_case(STUDY, "study.yaml"), "-o", "out")
    run = next(Path("out/runs").iterdir())
    run_without_page(load_case(run / "case.yaml", ["time.end=4"]), run, resume=True)
    assert table_of("study.yaml", "-o", "out") == before
    assert open_results(Path("out/earlier", run.name)).summary["time"] == 4


def test_a_study_keeps_the_files_that_its_case_finds_through_a_link():
    Path("real/cases").mkdir(parents=True)
    write_ground(4, "real/ground.asc")
    write_case(TINY.replace("latitude: 51}", "latitude: 51}, terrain: ../ground.asc"), "real/cases/tiny.yaml")
    Path("cases").symlink_to("real/cases")
    design = Design.load(write_case(STUDY.replace("tiny", "cases/tiny"), "study.yaml"), [])
    Path("out").mkdir()
    assert Cost.of(Design.load(str(keep_study(design, Cost.of(design).sources, Path("out"))), [])).runs == 2


def test_a_run_is_reported_as_it_was_run_whatever_becomes_of_its_case_file():
    run_without_page(tiny_case(), "run")
    write_case(Path("run/case.yaml").read_text().replace("tilt: 45", "tilt: 12"), "run/case.yaml")
    assert RunFolder(Path("run")).read_case().fans[0].tilt == 45
