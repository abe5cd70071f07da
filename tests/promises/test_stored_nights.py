"""Runs of every kind of night, as format 1 stored them, on a machine that has none of their inputs."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from frostfan import InputError, load_case, open_results
from setups import ask, contents, run_without_page

NIGHTS = Path(__file__).parent / "format-1" / "nights"
FINISHED = ["wind", "k-epsilon", "trees", "terrain", "solid", "heaters", "spin-up", "started-from"]


def copy_of(name):
    return Path(shutil.copytree(NIGHTS / name, name))


def resume(folder, end):
    return run_without_page(load_case(folder / "case.yaml", [f"time.end={end}"]), folder, resume=True)


@pytest.mark.parametrize("name", [*FINISHED, "stopped"])
def test_it_opens_reports_exports_and_resumes(name):
    folder = copy_of(name)
    before, stored = contents(folder), open_results(folder)
    with stored.fields as fields:
        maps = fields["warming"].values
    assert Path(ask("report", folder)["report"]).exists()
    assert Path(ask("export", folder)["file"]).exists()
    assert before.items() <= contents(folder).items()

    tables = {name: pd.read_csv(folder / name) for name in ("series.csv", "probes.csv")}
    resumed = resume(folder, end := 3 if name in FINISHED else 40)
    assert (resumed.summary["status"], resumed.summary["time"]) == ("finished", end)
    with resumed.fields as fields:
        np.testing.assert_array_equal(fields["warming"].values[:-1], maps)
    for table, old in tables.items():
        new = pd.read_csv(folder / table)[old.columns].drop(columns="format_version")
        pd.testing.assert_frame_equal(new[: len(old)], old.drop(columns="format_version"), check_dtype=False)
    assert resumed.series["fans.0.thrust"][-1] == pytest.approx(8180, rel=1e-4)  # under its own header


def test_a_result_opens_though_its_case_would_be_refused_today():
    folder = copy_of("solid")
    case = folder / "case.yaml"
    case.write_text(case.read_text().replace("hub_height: 10.5", "hub_height: 1.0"))
    with pytest.raises(InputError, match="hub_height"):
        load_case(case)
    assert Path(ask("report", folder)["report"]).exists()
    assert Path(ask("export", folder)["file"]).exists()


def test_a_study_on_terrain_reports_and_exports():
    folder = copy_of("terrain-study")
    assert "fans.0.tilt = 30" in Path(ask("report", folder)["report"]).read_text()
    assert Path(ask("export", folder)["file"]).exists()


def test_a_stopped_run_keeps_its_defaults_through_every_resume_of_its_users_own_case():
    folder = copy_of("stopped")
    for end in (40, 60):
        run_without_page(load_case(NIGHTS / "stopped.yaml", [f"time.end={end}"]), folder, resume=True)
    assert load_case(folder / "case.yaml").air.density == 1.225
