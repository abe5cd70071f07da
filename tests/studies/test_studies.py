import csv
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from frostfan import InputError
from frostfan.case.bundled import bundled_studies
from frostfan.studies.cost import Cost
from frostfan.studies.design import Design
from frostfan.studies.run_table import Run, Setting, _as_csv
from frostfan.studies.schema import Night
from frostfan.studies.screening import Footprint, Screen
from setups import SMALL, ask, command, frostfan, write_case

TILTS = "sweep: {fans.0.tilt: [10, 20, 30, 40]}\nthreshold: 0.1\n"


def write_study(text, case=SMALL):
    return write_case(f"case: {write_case(case)}\n{text}", "study.yaml")


def rows_of(folder):
    with Path(folder, "results.csv").open() as file:
        return list(csv.DictReader(file))


def finished_runs(folder):
    paths = Path(folder).glob("runs/*/summary.json")
    return {path: path.stat().st_mtime_ns for path in paths if '"finished"' in path.read_text()}


@pytest.mark.thorough
def test_a_killed_study_resumes_to_the_table_that_mpi_ranks_give():
    arguments = ["study", write_study(TILTS), "-o", "local", "--jobs", 1]
    with subprocess.Popen(command(*arguments), stderr=subprocess.DEVNULL) as process:
        while len(finished_runs("local")) < 2 and process.poll() is None:
            time.sleep(0.05)
        os.kill(process.pid, signal.SIGKILL)
    before = finished_runs("local")
    record = json.loads(frostfan(*arguments, "--json").stdout)
    assert len(before) < len(finished_runs("local")) == 4
    assert before.items() <= finished_runs("local").items()
    rows = rows_of("local")
    assert [row["status"] for row in rows] == ["finished"] * 4
    assert record["best"]["score"] == pytest.approx(max(float(row["objective"] or 0) for row in rows))
    assert "2 at once" in frostfan("study", "study.yaml", "-o", "ranks", ranks=2).stderr  # rank 0 works too
    assert rows_of("ranks") == rows


def test_an_optimisation_keeps_to_its_limits_weighs_its_nights_and_retraces_itself():
    text = """
optimise: {ranges: {fans.0.power: [30 kW, 200 kW]}, count: 3, together: 2}
limits: {power: {max: 140000}}
nights: [{name: weak, weight: 3}, {name: strong, set: {air.temperature.scale: 2}}]
set: {fans.0.tilt: 30}
threshold: 0.1
"""
    record, rows = ask("study", write_study(text), "-o", "out"), rows_of("out")
    assert {float(row["power"]) > 140000 for row in rows if row["message"]} == {True}
    best = [row for row in rows if row["run"] in record["best"]["runs"]]
    assert float(best[0]["power"]) <= 140000
    assert record["best"]["score"] == pytest.approx(
        np.average([float(row["objective"]) for row in best], weights=[3, 1])
    )
    before = finished_runs("out")
    assert ask("study", "study.yaml", "-o", "out") == record
    assert finished_runs("out") == before


def test_a_placement_keeps_out_shares_one_twin_and_judges_its_lead():
    case = (
        SMALL.replace("ramp: 2", "ramp: 2\n    tilt: 40\n    bearing: 90")
        + """
blocks: [{outline: [[-24, -24], [24, -24], [24, 24], [-24, 24]]}]
boundaries: {ground: {cooling_rate: 1 K/h}}
"""
    )
    text = "place: {fans: 2, least_distance: 8, confirm: 1, keep_out: [{position: [0, 0], margin: 12}]}\n"
    text += "repeats: 1\nthreshold: 0.1"
    record = ask("study", write_study(text, case), "-o", "out")
    assert np.hypot(*np.transpose(record["best"]["values"]["positions"])).min() > 11.9
    assert {record[key]["values"]["layout"] for key in ("best", "rival")} == {"screened 1", "evenly spaced"}
    assert (record["runs"], record["failed"], len(list(Path("out/shared").iterdir()))) == (5, 0, 1)
    repeats = [each for each in record["settings"] if each["repeat"]]
    assert len({run for each in (record["best"], record["rival"], *repeats) for run in each["runs"]}) == 4
    gaps = [each["score"] - record[key]["score"] for each, key in zip(repeats, ("best", "rival"), strict=True)]
    assert record["scatter"] == pytest.approx(np.hypot(*gaps) / 2)
    assert "The screening was off by" in Path("out/report.html").read_text()


def test_screening_moves_fans_upwind_of_footprints_that_lie_downwind():
    points = np.stack(np.meshgrid(np.arange(0.5, 40), np.arange(0.5, 20)), -1).reshape(-1, 2)
    sites = np.stack(np.meshgrid(np.arange(41.0), [5, 10, 15]), -1).reshape(-1, 2)

    def square(offsets):
        return 1.0 * (abs(offsets[..., 0]) < 10) * (abs(offsets[..., 1] - 10) < 10)

    screen = Screen(points, sites, [Footprint(square, np.full(800, 0.5), 1)], apart=5, coldest=False)
    best = screen.best(2, seed=0)[0]
    assert sites[list(best)].tolist() == [[0, 10], [20, 10]]
    assert (screen.value(best), screen.value(screen.even(2))) == pytest.approx((1, 0.75), abs=0.03)


def test_a_latin_hypercube_has_one_value_in_each_slice():
    design = Design.load(write_study("sample: {count: 8, ranges: {fans.0.sweep.period: [2 min, 10 min]}}"), [])
    assert sorted(
        int(design.case(each, design.study.nights[0]).fans[0].sweep.period / 60) for each in design.listed_settings()
    ) == list(range(2, 10))


@pytest.mark.parametrize("name", bundled_studies())
def test_each_bundled_study_gives_its_cost(name):
    """Each repeat runs the best and its rival. A placement runs one fan alone, and two phases of each layout."""
    settings = {"inversion": 6, "power": 6, "thesis-changes": 9, "thesis-steps": 4, "tilt-and-period": 12}
    settings["footprints"] = 84 + 16 + 6
    with_repeats = {"period": 5 + 2, "tilt": 7 + 2 * 2, "three-fans": 1 + 2 * 2 + 2}
    assert Cost.of(Design.load(name, [])).runs == (settings | with_repeats)[name]


def test_the_table_keeps_whole_numbers_beside_gaps_and_runs_no_formula():
    shown = [{"mesh.layers": "12", "name": "=1+1"}, {"air.temperature.surface": "-2 °C"}]
    table = _as_csv([Setting(each, each, runs=[Run(Night(name="night"))]) for each in shown])
    assert [line.split(",")[:4] for line in table.splitlines()] == [
        ["mesh.layers", "name", "air.temperature.surface", "night"],
        ["12", "'=1+1", "", "night"],
        ["", "", "'-2 °C", "night"],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sweep: {fans.0.tillt: [1, 2]}", "study.yaml:2: fans.0.tillt is not a known key"),
        ("repeats: 1", "exactly one of sweep"),
        ("sample: {ranges: {fans.0.tilt: [9, 1]}}", r"must be \[low, high\]"),
        ("sweep: {" + ", ".join(f"k{n}: [1, 2, 3]" for n in range(30)) + "}", "the limit is 10,000"),
        ("place: {fans: 2}", "has no blocks"),
        ("sweep: {fans.0.tilt: 1}\nobjective: protected-area", "needs plants"),
    ],
)
def test_a_bad_study_is_refused_before_any_work(text, message):
    with pytest.raises(InputError, match=message):
        ask("study", write_study(text))
    assert not Path("runs").exists()


def test_the_fewest_fans_for_a_coverage_are_confirmed_in_full():
    case = SMALL.replace("ramp: 2", "ramp: 1\n    tilt: 90") + "blocks: [{outline: [[-20, -9], [20, -9], [0, 20]]}]\n"
    record = ask("study", write_study("place: {coverage: 0.6, least_distance: 10, confirm: 1}", case), "-o", "out")
    assert record["placement"]["is_covered"]
    assert record["best"]["score"] >= 0.6 * 0.058 > record["settings"][0]["score"]


def test_a_signal_stops_a_study_with_a_checkpoint():
    arguments = command("study", write_study("set: {time.end: 1 h}\n" + TILTS), "-o", "out", "--jobs", 1)
    with subprocess.Popen(arguments, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        while not list(Path("out").glob("runs/*/series.csv")) and process.poll() is None:
            time.sleep(0.05)
        process.terminate()
    assert process.returncode == 75
    assert len(list(Path("out").glob("runs/*/checkpoint.h5"))) == 1
